//! From the rows of a site's links to its radios and their places.

use std::collections::{BTreeSet, HashMap, HashSet};

use effcap_engine::base::{Result, Role, Value, excerpt};
use effcap_engine::dataset::{Doubt, Table};
use effcap_engine::syntax::Choice;
use effcap_engine::vocabulary::Param;
use effcap_engine::vocabulary::headings::DROP;

use crate::figure::sketch::Xy;
use crate::spec::{MapSpec, link_columns};

/// In metres. It leaves room for map coordinates.
const FARTHEST: f64 = 1e8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MappedKind {
    Laa,
    Wifi,
}

impl Choice for MappedKind {
    const OPTIONS: &'static [(&'static str, Self)] = &[("laa", Self::Laa), ("wifi", Self::Wifi)];
}

#[derive(Debug)]
pub struct MappedRadio {
    pub name: String,
    /// In metres.
    pub at: Xy,
    /// `None` for a radio that only receives.
    pub sends_as: Option<MappedKind>,
}

#[derive(Debug)]
pub struct MappedLink {
    /// The numbers of its sender and its receiver.
    pub ends: (usize, usize),
    pub value: Value,
    pub is_reliable: bool,
}

#[derive(Debug, Default)]
pub struct FloorPlan {
    pub radios: Vec<MappedRadio>,
    pub links: Vec<MappedLink>,
    /// The numbers of a sender, and of one that disturbs it and that it cannot hear.
    pub unheard: BTreeSet<(usize, usize)>,
    /// The unheard senders that no row places.
    pub unplaced: BTreeSet<String>,
    numbers: HashMap<String, usize>,
}

/// Reads the cells of a link's row.
struct LinkRows<'a> {
    table: &'a Table,
    spec: &'a MapSpec,
}

impl LinkRows<'_> {
    fn cell(&self, row: usize, column: &str) -> Result<Value> {
        Ok(self.table.cell(row, self.table.index(column)?))
    }

    fn name(&self, row: usize, column: &str) -> Result<String> {
        match self.cell(row, column)? {
            Value::Null => Err(self.spec.place.error(format!("a link has no `{column}`"))),
            cell => Ok(cell.to_string()),
        }
    }

    fn coordinate(&self, row: usize, column: &str) -> Result<f64> {
        if let Some(number) = self.cell(row, column)?.number().filter(|it| it.abs() <= FARTHEST) {
            return Ok(number);
        }
        Err(self.spec.place.error(format!(
            "a map needs the radios' positions, and the link from `{}` has none in `{column}`: \
             give every radio `x_m` and `y_m`",
            excerpt(&self.name(row, link_columns::SENDER)?)
        )))
    }

    fn position(&self, row: usize, columns: &[&str]) -> Result<Xy> {
        Ok((self.coordinate(row, columns[0])?, self.coordinate(row, columns[1])?))
    }

    fn kind(&self, row: usize) -> Result<MappedKind> {
        MappedKind::parse(&self.name(row, link_columns::KIND)?).map_err(|complaint| {
            self.spec.place.error(format!("`{}`: {complaint}", link_columns::KIND))
        })
    }

    /// Refuses rows in which a parameter or the drop varies.
    fn check_one_site(&self, rows: &[usize]) -> Result<()> {
        let mut varying = Vec::new();
        for axis in self.table.with_role(Role::Axis) {
            let name = self.table.columns()[axis].name.as_str();
            let first = self.table.cell(rows[0], axis);
            if (name == DROP.name || Param::named(name).is_some())
                && rows.iter().any(|&row| self.table.cell(row, axis) != first)
            {
                varying.push(format!("`{name}`"));
            }
        }
        if varying.is_empty() {
            return Ok(());
        }
        self.refuse_mixture(&format!("its rows have several values of {}", varying.join(" and ")))
    }

    fn refuse_mixture<T>(&self, evidence: &str) -> Result<T> {
        Err(self.spec.place.error(format!(
            "a map shows one drop of one point, and {evidence}: choose one with `where`, such as \
             `where = {{ drop = 0 }}`, or name the column in `panels`"
        )))
    }
}

impl FloorPlan {
    /// There must be at least one of the `rows`.
    pub fn read(table: &Table, rows: &[usize], spec: &MapSpec) -> Result<Self> {
        let cells = LinkRows { table, spec };
        cells.check_one_site(rows)?;
        let doubt = Doubt::of(table, [&spec.color.column]);
        let (mut plan, mut seen) = (Self::default(), HashSet::new());
        let (of_sender, of_receiver) = link_columns::POSITIONS.split_at(2);
        for &row in rows {
            let sender = plan.place(&cells, row, link_columns::SENDER, of_sender)?;
            let receiver = plan.place(&cells, row, link_columns::RECEIVER, of_receiver)?;
            if !seen.insert((sender, receiver)) {
                let [from, to] = [sender, receiver].map(|it| excerpt(&plan.radios[it].name));
                return cells.refuse_mixture(&format!("`{from}` to `{to}` has several rows"));
            }
            plan.radios[sender].sends_as = Some(cells.kind(row)?);
            plan.links.push(MappedLink {
                ends: (sender, receiver),
                value: cells.cell(row, &spec.color.column.name)?,
                is_reliable: !doubt.holds_in(row),
            });
        }
        if let Some(column) = table.find(link_columns::UNHEARD) {
            for (link, &row) in rows.iter().enumerate() {
                plan.add_unheard(plan.links[link].ends.0, &table.cell(row, column).to_string());
            }
        }
        Ok(plan)
    }

    /// The number of the radio that a row names in a column.
    fn place(&mut self, cells: &LinkRows, row: usize, name: &str, at: &[&str]) -> Result<usize> {
        let (name, at) = (cells.name(row, name)?, cells.position(row, at)?);
        let number = *self.numbers.entry(name.clone()).or_insert(self.radios.len());
        match self.radios.get(number) {
            None => self.radios.push(MappedRadio { name, at, sends_as: None }),
            Some(known) if known.at == at => {}
            Some(_) => {
                return cells.refuse_mixture(&format!("`{}` is in two places", excerpt(&name)));
            }
        }
        Ok(number)
    }

    fn add_unheard(&mut self, sender: usize, names: &str) {
        for name in names.split(';').map(str::trim).filter(|name| !name.is_empty()) {
            match self.numbers.get(name) {
                Some(&other) => self.unheard.insert((sender, other)),
                None => self.unplaced.insert(name.to_owned()),
            };
        }
    }
}
