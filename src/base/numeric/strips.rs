//! A wide matrix that only ever gains rows.

use super::for_each;

/// The number of columns in a *strip*. They are stored side by side, row after row.
pub(super) const WIDTH: usize = 32;

/// One row of one strip, aligned to a cache line.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f64; WIDTH]);

/// Stored in strips of `WIDTH` columns, so that a product with it streams through memory once.
#[derive(Debug, Clone)]
pub(crate) struct Strips {
    /// Strip after strip. Each takes up `room` entries, of which the first `rows` are in use.
    lanes: Vec<Lanes>,
    room: usize,
    rows: usize,
    columns: usize,
}

impl Strips {
    pub fn new(columns: usize) -> Self {
        Self { lanes: Vec::new(), room: 0, rows: 0, columns }
    }

    /// Removes all rows, but keeps the memory.
    pub fn clear(&mut self) {
        self.rows = 0;
    }

    /// Appends the row `scale * values`.
    pub fn push(&mut self, values: &[f64], scale: f64) {
        if self.rows == self.room {
            // Growing by half spreads the cost of copying over many rows.
            self.set_room(self.rows + self.rows / 2 + 1);
        }
        // The new row's place in each strip.
        let row = self.lanes[self.rows..].iter_mut().step_by(self.room);
        for_each(
            row.zip(values.chunks(WIDTH)),
            #[inline(always)]
            |(Lanes(lanes), values)| {
                *lanes = padded(values);
                lanes.iter_mut().for_each(|lane| *lane *= scale);
            },
        );
        self.rows += 1;
    }

    /// Closes the gaps between the strips, once no more rows are to come.
    pub fn shrink(&mut self) {
        self.set_room(self.rows);
    }

    pub fn column(&self, column: usize) -> Vec<f64> {
        self.strip(column / WIDTH).iter().map(|lanes| lanes.0[column % WIDTH]).collect()
    }

    /// The matrix of these columns.
    pub fn select(&self, columns: &[usize]) -> Self {
        let row = |row: usize, columns: &[usize]| {
            let entry = |&column: &usize| self.strip(column / WIDTH)[row].0[column % WIDTH];
            Lanes(std::array::from_fn(|lane| columns.get(lane).map_or(0.0, entry)))
        };
        let strip = |columns| (0..self.rows).map(move |index| row(index, columns));
        let lanes = columns.chunks(WIDTH).flat_map(strip).collect();
        Self { lanes, room: self.rows, rows: self.rows, columns: columns.len() }
    }

    #[inline(always)]
    pub(super) fn strip(&self, index: usize) -> &[Lanes] {
        &self.lanes[index * self.room..][..self.rows]
    }

    fn set_room(&mut self, room: usize) {
        let count = self.columns.div_ceil(WIDTH);
        let mut lanes = Vec::with_capacity(count * room);
        for index in 0..count {
            lanes.extend_from_slice(self.strip(index));
            lanes.resize((index + 1) * room, Lanes([0.0; WIDTH]));
        }
        self.lanes = lanes;
        self.room = room;
    }
}

/// At most `WIDTH` values, filled up with zeros.
#[inline(always)]
pub(super) fn padded(values: &[f64]) -> [f64; WIDTH] {
    values.try_into().unwrap_or_else(|_| {
        let mut lanes = [0.0; WIDTH];
        lanes[..values.len()].copy_from_slice(values);
        lanes
    })
}
