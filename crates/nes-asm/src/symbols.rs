//! Names for debuggers.

use std::collections::{BTreeMap, HashMap};

use crate::Program;

impl Program {
    /// One unique identifier for each named address, variables included.
    pub(crate) fn names(&self, with_internal: bool) -> BTreeMap<u16, String> {
        let variables = self
            .source
            .ram
            .0
            .iter()
            .map(|(name, range)| (range.start as u16, name));
        let mut labels: Vec<_> = self
            .source
            .labels
            .iter()
            .filter(|s| with_internal || !s.internal)
            .collect();
        labels.sort_by_key(|symbol| symbol.internal);
        let labels = labels
            .into_iter()
            .filter_map(|symbol| Some((symbol.address?, &symbol.name)));
        let mut uses: HashMap<String, u32> = HashMap::new();
        let mut names = BTreeMap::new();
        for (address, name) in variables.chain(labels) {
            names.entry(address).or_insert_with(|| {
                let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
                match *uses
                    .entry(name.clone())
                    .and_modify(|count| *count += 1)
                    .or_insert(1)
                {
                    1 => name,
                    count => format!("{name}__{count}"),
                }
            });
        }
        names
    }

    /// The address of a label or variable, by its name in the symbol files.
    pub fn symbol(&self, name: &str) -> Option<u16> {
        self.names(false)
            .into_iter()
            .find(|(_, found)| found == name)
            .map(|(address, _)| address)
    }

    /// A Mesen label file, to save as `NAME.mlb`.
    pub fn mesen_labels(&self) -> String {
        let line = |(address, name): (u16, String)| match address.checked_sub(self.source.origin) {
            Some(offset) => format!("P:{offset:04X}:{name}\n"),
            None => format!("R:{address:04X}:{name}\n"),
        };
        self.names(false).into_iter().map(line).collect()
    }

    /// FCEUX name lists, each with the ending to put after `NAME.nes.`: one for RAM, and one for
    /// each 16 KiB bank.
    pub fn fceux_labels(&self) -> Vec<(String, String)> {
        let mut files: BTreeMap<String, String> = BTreeMap::new();
        for (address, name) in self.names(false) {
            let offset = address.checked_sub(self.source.origin);
            let ending = offset.map_or("ram.nl".to_owned(), |offset| {
                format!("{:X}.nl", offset >> 14)
            });
            files
                .entry(ending)
                .or_default()
                .push_str(&format!("${address:04X}#{name}#\n"));
        }
        files.into_iter().collect()
    }
}
