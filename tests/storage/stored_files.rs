//! The files that format 1 was released with. See `tests/stored/README.md`.

use crate::samples::{self, Stored};
use std::path::{Path, PathBuf};
use std::{env, fs};

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("stored/v1")
}

pub fn read_or_add(path: &Path, written_now: &[u8]) -> Vec<u8> {
    if env::var_os("STAGED_ADD_STORED").is_some() && !path.exists() {
        fs::write(path, written_now).unwrap();
    }
    fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

#[test]
fn every_file_of_format_1_opens_and_is_what_this_release_writes() {
    let samples = samples::all();
    for sample in &samples {
        let json = read_or_add(&folder().join(format!("{}.json", sample.name)), &sample.json);
        let postcard = read_or_add(&folder().join(format!("{}.postcard", sample.name)), &sample.postcard);
        for stored in [Stored::Json(&json), Stored::Postcard(&postcard)] {
            assert_eq!((sample.load)(stored).as_ref(), Ok(&sample.intact), "{}", sample.name);
        }
        assert!(json == sample.json && postcard == sample.postcard, "{} is written differently now", sample.name);
    }
    assert_eq!(fs::read_dir(folder()).unwrap().count(), 2 * samples.len(), "a file has lost its sample");
}
