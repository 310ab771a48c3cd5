//! The user's choices, and the files that they give.

use std::{collections::BTreeMap, error::Error};

use nes_asm::Syntax;

use super::{DEFAULT_OAM_PAGE, Export, c, library::Caller, names};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// NESASM cuts a longer name short.
const LONGEST_NESASM_NAME: usize = 30;
/// cc65 does the same.
const LONGEST_NAME: usize = 64;
/// Leaves room in a NESASM name for the longest of ours.
const LONGEST_PREFIX: usize = 10;

/// The choices of `padlab export`.
#[derive(Debug, Clone)]
pub struct Settings {
    /// The page that the routines with an OAM DMA copy.
    pub oam_page: u8,
    /// Goes before every name that is not in `renames`.
    pub prefix: String,
    /// Pairs of a name and the one to use in its place.
    pub renames: Vec<(String, String)>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            oam_page: DEFAULT_OAM_PAGE,
            prefix: String::new(),
            renames: Vec::new(),
        }
    }
}

impl Settings {
    /// The text of a file for each of `exports`.
    pub fn assembly(&self, exports: &[Export], syntax: Syntax) -> Result<Vec<String>> {
        self.check_prefix()?;
        let (mut texts, mut public) = (Vec::new(), Vec::new());
        for &export in exports {
            let library = Export::library(&[export], self.oam_page, Caller::Assembly)?;
            let private_prefix = format!("{}{}", self.prefix, export.private_prefix());
            texts.push(library.source(syntax, &private_prefix));
            public.extend(library.public());
        }
        let longest = match syntax {
            Syntax::Nesasm => LONGEST_NESASM_NAME,
            _ => LONGEST_NAME,
        };
        let names = self.names(&public, &texts.concat(), longest)?;
        let rename = |text: &String| names::replace(text, &names, "");
        Ok(texts.iter().map(rename).collect())
    }

    /// The texts of `padlab.h` and `padlab.s`, which hold all of `exports`.
    pub fn c(&self, exports: &[Export]) -> Result<[String; 2]> {
        self.check_prefix()?;
        if let Some(export) = exports.iter().find(|export| !export.suits_c()) {
            return Err(format!(
                "`{}` needs the zero page, which cc65's stock layout has filled; C reads pads \
                 with `pads`",
                export.name()
            )
            .into());
        }
        let library = Export::library(exports, self.oam_page, Caller::C)?;
        let header = c::header(&library, "PADLAB_H");
        let source = library.source(Syntax::Ca65, &format!("{}padlab", self.prefix));
        let mut names = self.names(&library.public(), &header, LONGEST_NAME)?;
        // C sees an assembler's name with an underscore before it.
        let source = names::replace(&source, &names, "_");
        let capitals = self.prefix.to_ascii_uppercase();
        names.extend(c::macros(&header).map(|name| (name, format!("{capitals}{name}"))));
        Ok([names::replace(&header, &names, ""), source])
    }

    fn check_prefix(&self) -> Result<()> {
        let objection = match self.prefix.len() {
            ..=LONGEST_PREFIX => {
                names::objection(&format!("{}name", self.prefix)).map(str::to_owned)
            }
            _ => Some(format!("it has over {LONGEST_PREFIX} characters")),
        };
        match objection {
            Some(objection) => {
                Err(format!("`{}` cannot be a prefix: {objection}", self.prefix).into())
            }
            None => Ok(()),
        }
    }

    /// The new name of each of the `public` ones in `text`.
    fn names(
        &self,
        public: &[&'static str],
        text: &str,
        longest: usize,
    ) -> Result<BTreeMap<&'static str, String>> {
        let mut renamed = BTreeMap::new();
        for (old, new) in &self.renames {
            let Some(&old) = public.iter().find(|name| *name == old) else {
                return Err(format!(
                    "nothing that is written is named `{old}`; there are {}",
                    public.join(", ")
                )
                .into());
            };
            if renamed.insert(old, new.clone()).is_some() {
                return Err(format!("`{old}` is renamed twice").into());
            }
        }
        let prefixed = |&name: &&'static str| (name, format!("{}{name}", self.prefix));
        let mut names: BTreeMap<_, _> = public.iter().map(prefixed).collect();
        names.extend(renamed);

        let mut taken = names::used(text);
        taken.retain(|name| !public.contains(name));
        for (old, new) in &names {
            let objection = match names::objection(new) {
                Some(objection) => objection.to_owned(),
                None if new.len() > longest => format!("it has over {longest} characters"),
                None if !taken.insert(new) => "that name is taken".to_owned(),
                None => continue,
            };
            return Err(format!("`{old}` cannot be named `{new}`: {objection}").into());
        }
        Ok(names)
    }
}
