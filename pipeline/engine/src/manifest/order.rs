//! The order in which stages can be computed.

use crate::base::Result;
use crate::syntax::{Element, position_of};

/// The keys under which a stage names those that it reads.
pub(super) const INPUT_KEYS: [&str; 2] = ["from", "reference"];

struct Walk<'a> {
    entries: &'a [(String, Element)],
    /// The stages that wait for the present one.
    path: Vec<usize>,
    order: Vec<usize>,
}

impl Walk<'_> {
    fn visit(&mut self, index: usize) -> Result<()> {
        if self.order.contains(&index) {
            return Ok(());
        }
        self.path.push(index);
        let entries = self.entries;
        for element in INPUT_KEYS.iter().filter_map(|key| entries[index].1.get(key)) {
            let names = entries.iter().map(|(name, _)| name.as_str());
            let input = element.parse(|name| position_of(name, "stage", names))?;
            if let Some(start) = self.path.iter().position(|&waiting| waiting == input) {
                let cycle = self.path[start..].iter().chain([&input]);
                let names: Vec<&str> = cycle.map(|&stage| entries[stage].0.as_str()).collect();
                return Err(
                    element.error(format!("the stages form a cycle: {}", names.join(" → ")))
                );
            }
            self.visit(input)?;
        }
        self.order.extend(self.path.pop());
        Ok(())
    }
}

/// The entries in the order of the file, but each after its inputs.
pub(super) fn in_order(entries: &[(String, Element)]) -> Result<Vec<&(String, Element)>> {
    let mut walk = Walk { entries, path: Vec::new(), order: Vec::new() };
    for index in 0..entries.len() {
        walk.visit(index)?;
    }
    Ok(walk.order.into_iter().map(|index| &entries[index]).collect())
}
