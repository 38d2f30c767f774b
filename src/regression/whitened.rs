//! The matrix V = L⁻¹K(data, candidates), which only ever gains rows.

/// Candidates whose sums stay in registers together.
const WIDTH: usize = 32;

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Lanes([f64; WIDTH]);

/// Stored in strips of `WIDTH` columns, so that a product with it streams through memory once.
#[derive(Debug, Clone)]
pub(super) struct Whitened {
    strips: Vec<Vec<Lanes>>,
}

impl Whitened {
    pub fn new(candidates: usize) -> Self {
        Self { strips: vec![Vec::new(); candidates.div_ceil(WIDTH)] }
    }

    pub fn clear(&mut self) {
        self.strips.iter_mut().for_each(Vec::clear);
    }

    /// Appends the row `scale * values`.
    #[inline(always)]
    pub fn push(&mut self, values: &[f64], scale: f64) {
        for (strip, values) in self.strips.iter_mut().zip(values.chunks(WIDTH)) {
            let mut lanes = padded(values);
            lanes.iter_mut().for_each(|lane| *lane *= scale);
            strip.push(Lanes(lanes));
        }
    }

    pub fn column(&self, candidate: usize) -> Vec<f64> {
        self.strips[candidate / WIDTH].iter().map(|lanes| lanes.0[candidate % WIDTH]).collect()
    }

    /// Subtracts Vᵀ`vectors[i]` from each `targets[i]`, in one pass over V.
    #[inline(always)]
    pub fn subtract_products<const N: usize>(
        &self,
        vectors: [&[f64]; N],
        mut targets: [&mut [f64]; N],
    ) {
        for (index, strip) in self.strips.iter().enumerate() {
            let columns = index * WIDTH..targets[0].len().min((index + 1) * WIDTH);
            let vectors = vectors.map(|vector| &vector[..strip.len()]);
            let mut sums = [[0.0; WIDTH]; N];
            for (sums, target) in sums.iter_mut().zip(&targets) {
                *sums = padded(&target[columns.clone()]);
            }
            for (row, Lanes(lanes)) in strip.iter().enumerate() {
                for (sums, vector) in sums.iter_mut().zip(vectors) {
                    for lane in 0..WIDTH {
                        sums[lane] -= vector[row] * lanes[lane];
                    }
                }
            }
            for (sums, target) in sums.into_iter().zip(&mut targets) {
                target[columns.clone()].copy_from_slice(&sums[..columns.len()]);
            }
        }
    }
}

#[inline(always)]
fn padded(values: &[f64]) -> [f64; WIDTH] {
    values.try_into().unwrap_or_else(|_| {
        let mut lanes = [0.0; WIDTH];
        lanes[..values.len()].copy_from_slice(values);
        lanes
    })
}
