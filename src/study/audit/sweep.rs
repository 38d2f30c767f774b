//! Lists of values for some keys of an audit, and the setting that each combination gives.

use std::path::Path;

use serde::Deserialize;
use serde::de::IntoDeserializer;
use serde_json::json;
use toml::de::{DeTable, DeValue};
use toml::{Spanned, Table, Value};

use super::setting::Setting;
use crate::limits;
use crate::study::failure::{Failure, Result, Within, nearest, refuse};
use crate::study::file::StudyFile;
use crate::study::log::Log;

const AUDIT_KEYS: &str = "bounds scope design truth noise method trials seed";
const OUTPUT_KEYS: &str =
    "kernel noise_sd norm_bound ridge prior_mean allowance goal at_least at_most";

/// The longest key of a file, `truth.kernel.lengthscale`, has three parts.
const MOST_KEY_PARTS: usize = 3;

/// Dotted keys with their values. The first key varies slowest.
#[derive(Debug, Clone, Default)]
pub(super) struct Sweep(pub Vec<(String, Vec<Value>)>);

impl Sweep {
    /// The table `[audit.sweep]` of a file.
    pub fn of_file(text: &str) -> Result<Self> {
        let (file, mut sweep) = (DeTable::parse(text).map_err(Failure::new)?, Self::default());
        let table = file.get_ref().get("audit").and_then(|audit| audit.get_ref().get("sweep"));
        let mut lists = table.map(|table| leaves("", table)).unwrap_or_default();
        lists.sort_by_key(|(_, list)| list.span().start);
        for (key, list) in lists {
            let Ok(values) = Vec::deserialize(list.clone().into_deserializer()) else {
                refuse!(
                    "`sweep{key}` must be a list, as in `[audit.sweep]` with `delta = [0.1, 0.01]`"
                )
            };
            sweep.push(key.trim_start_matches('.'), values)?;
        }
        Ok(sweep)
    }

    /// Reads lists such as `delta=0.1,0.01`. A value is as in a file, but a word needs no quotes.
    pub fn typed(lists: &[String]) -> Result<Self> {
        let mut sweep = Self::default();
        lists.iter().try_for_each(|list| sweep.push_typed(list))?;
        Ok(sweep)
    }

    /// Takes the lists of `later`. A key that is swept already keeps its place.
    pub fn update(&mut self, later: Self) {
        for (key, values) in later.0 {
            match self.0.iter_mut().find(|own| own.0 == key) {
                Some(own) => own.1 = values,
                None => self.0.push((key, values)),
            }
        }
    }

    fn push_typed(&mut self, text: &str) -> Result<()> {
        let Some((key, list)) = text.split_once('=') else {
            refuse!("`sweep` is {text:?}, but must be like `delta=0.1,0.01`")
        };
        let mut depth = 0;
        let parts = list.split_terminator(|sign| {
            depth += i32::from("[{".contains(sign)) - i32::from("]}".contains(sign));
            sign == ',' && depth == 0
        });
        let value = |part: &str| {
            let number = || part.parse::<f64>().ok().map(Value::from);
            part.parse().ok().or_else(number).unwrap_or(part.into())
        };
        self.push(key.trim(), parts.map(str::trim).map(value).collect())
    }

    fn push(&mut self, key: &str, values: Vec<Value>) -> Result<()> {
        let key = key.trim_start_matches("output.").trim_start_matches("audit.");
        let parts = key.split('.').count();
        if parts > MOST_KEY_PARTS {
            refuse!(
                "`{key:.60}` cannot be swept: it has {parts} parts, and no key has more than {MOST_KEY_PARTS}"
            );
        }
        if self.0.iter().any(|own| own.0 == key) {
            refuse!("`{key}` is swept twice; put all of its values into one list");
        }
        let known = ["delta", AUDIT_KEYS, OUTPUT_KEYS].into_iter().flat_map(|keys| keys.split(' '));
        if !known.clone().any(|own| Some(own) == key.split('.').next()) {
            refuse!(
                "`{key}` cannot be swept, since it is neither `delta` nor a key of the output or of `[audit]`{}",
                nearest(key, known)
            );
        }
        limits::SWEEP_CELLS.check(&[values.len()])?;
        if values.is_empty() || (1..values.len()).any(|i| values[..i].contains(&values[i])) {
            refuse!(
                "the sweep of `{key}` is {}, but needs one or more values, all different",
                Value::from(values)
            );
        }
        self.0.push((key.to_owned(), values));
        Ok(())
    }

    /// What editing the `base`, a file at `path`, gives for each combination.
    pub fn cells(&self, base: Setting, path: &Path, log: &mut Log) -> Result<Vec<Setting>> {
        limits::SWEEP_CELLS.check(&Vec::from_iter(self.0.iter().map(|own| own.1.len())))?;
        let mut cells: Vec<Vec<(&str, &Value)>> = vec![Vec::new()];
        for (key, values) in &self.0 {
            let longer = |cell: Vec<_>| {
                values.iter().map(move |own| [&cell[..], &[(&key[..], own)]].concat())
            };
            cells = cells.into_iter().flat_map(longer).collect();
        }
        let setting = |edits: Vec<(&str, &Value)>| {
            let sweep = edits.iter().map(|&(key, value)| (key.to_owned(), json!(value))).collect();
            let mut setting = Setting { sweep, ..base.clone() };
            setting.rename();
            edit(&mut setting, edits).within(&setting.name).within(path.display())?;
            setting.read_files(path, log).within(&setting.name).map(|()| setting)
        };
        if self.0.is_empty() {
            return Ok(vec![base]);
        }
        let settings = cells.into_iter().map(setting).collect::<Result<Vec<_>>>()?;
        require_distinct(&settings).within(path.display())?;
        Ok(settings)
    }
}

/// Two spellings of one value, such as 1 and 1.0, would run a cell twice.
fn require_distinct(cells: &[Setting]) -> Result<()> {
    let studies = Vec::from_iter(cells.iter().map(|cell| cell.plain().study));
    for (later, cell) in cells.iter().enumerate() {
        let is_same = |&earlier: &usize| {
            studies[earlier] == studies[later]
                && cells[earlier].design_points == cell.design_points
                && cells[earlier].truth_table == cell.truth_table
        };
        if let Some(earlier) = (0..later).find(is_same) {
            refuse!(
                "the cells `{}` and `{}` are the same audit, but a sweep needs values that are all different",
                cells[earlier].name,
                cell.name
            );
        }
    }
    Ok(())
}

/// The values below the tables of a `value`, each with its path.
fn leaves<'a, 'i>(
    path: &str,
    value: &'a Spanned<DeValue<'i>>,
) -> Vec<(String, &'a Spanned<DeValue<'i>>)> {
    let Some(table) = value.get_ref().as_table() else { return vec![(path.to_owned(), value)] };
    table.iter().flat_map(|(key, own)| leaves(&format!("{path}.{}", key.get_ref()), own)).collect()
}

fn edit(setting: &mut Setting, mut edits: Vec<(&str, &Value)>) -> Result<()> {
    let mut file = Value::try_from(&setting.study).map_err(Failure::new)?;
    // A whole table is set before any key within it.
    edits.sort_by_key(|(key, _)| key.matches('.').count());
    for (key, value) in edits {
        let is_in = |keys: &str| keys.split(' ').any(|own| Some(own) == key.split('.').next());
        let mut place = match file.get_mut("output").and_then(|all| all.get_mut(0)) {
            Some(output) if is_in(OUTPUT_KEYS) => output,
            _ if is_in(AUDIT_KEYS) => &mut file["audit"],
            _ => &mut file,
        };
        for part in key.split('.') {
            let Some(table) = place.as_table_mut() else {
                refuse!("`{key}` cannot be set, since the file has no table for `{part}`")
            };
            place = table.entry(part).or_insert(Table::new().into());
        }
        *place = value.clone();
        setting.design_points.take_if(|_| key == "design");
        setting.truth_table.take_if(|_| key == "truth");
    }
    let text = toml::to_string(&file).map_err(Failure::new)?;
    setting.study = StudyFile::parse(&text).map_err(Failure::by_key)?;
    Ok(())
}
