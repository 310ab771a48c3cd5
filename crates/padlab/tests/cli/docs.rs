//! Runs the `padlab` lines of each page's `sh` blocks, in order.

use std::{fs, path::Path};

use crate::sandbox::Sandbox;

pub(crate) fn copy_folder(from: &Path, sandbox: &Sandbox, to: &str) {
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{to}/{}", entry.file_name().display());
        match fs::read(entry.path()) {
            Ok(bytes) => sandbox.write(&name, bytes),
            Err(_) => copy_folder(&entry.path(), sandbox, &name),
        }
    }
}

#[test]
fn documented_commands_end_as_the_docs_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = root
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in docs
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([root.join("README.md")])
    {
        let sandbox = Sandbox::new();
        for folder in ["docs", "test-roms"] {
            copy_folder(&root.join(folder), &sandbox, folder);
        }
        let text = fs::read_to_string(&page).unwrap().replace("\\\n", " ");
        let blocks = text
            .split("```")
            .filter_map(|block| block.strip_prefix("sh\n"));
        for line in blocks
            .flat_map(str::lines)
            .filter_map(|line| line.strip_prefix("padlab "))
        {
            let status = line
                .split_once("# exits ")
                .map_or(0, |(_, status)| status.parse().unwrap());
            let output = sandbox.padlab(line);
            assert_eq!(
                output.status,
                status,
                "{}: {line}\n{}{}",
                page.display(),
                output.stdout,
                output.stderr
            );
            commands += 1;
        }
    }
    assert!(commands > 5);
}

#[test]
fn the_page_of_tests_is_current() {
    assert!(
        include_str!("../../../../docs/conformance-tests.md") == rom_src::conformance::manual(),
        "run `cargo xtask manual`"
    );
}
