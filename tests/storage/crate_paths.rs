//! What `infer` generates is no part of a fingerprint, though in release 0.1.0 it was.

use serde_json::{json, Value};

const FINGERPRINT: usize = 3;

/// `trimmed` is held as `String::from(&*trimmed)`, by way of this crate's path.
macro_rules! functions {
    ($name:ident, $($option:tt)*) => {
        mod $name {
            use staged::{staged, Next};

            #[staged(infer, serde, $($option)*)]
            pub fn begins(text: String, line: Next<&str>) -> Next<bool> {
                let trimmed = text.trim();
                line.starts_with(trimmed)
            }

            #[staged(serde, $($option)*)]
            pub fn greets(line: Next<&str>) -> Next<bool> {
                begins(" hi ".to_owned(), line)
            }
        }
    };
}

functions!(default_path,);
functions!(own_path, crate = staged);

/// Those that release 0.1.0 gave `greets`.
const FORMER_WITH_DEFAULT_PATH: u64 = 1_969_501_134_371_703;
const FORMER_WITH_OWN_PATH: u64 = 1_987_298_561_274_732;

fn stored_with(fingerprint: u64) -> Value {
    let mut stored = json!(own_path::greets::stage1());
    stored[FINGERPRINT] = fingerprint.into();
    stored
}

#[test]
fn the_path_of_the_crate_changes_nothing_that_is_stored() {
    assert_eq!(json!(default_path::begins::stage1("a".into())), json!(own_path::begins::stage1("a".into())));
    assert_eq!(json!(default_path::greets::stage1()), json!(own_path::greets::stage1()));
}

#[test]
fn a_caller_loads_with_its_callees_former_fingerprints() {
    for former in [FORMER_WITH_DEFAULT_PATH, FORMER_WITH_OWN_PATH] {
        let loaded: own_path::greets = serde_json::from_value(stored_with(former)).unwrap();
        assert!(loaded.stage2("hi there"));
    }
    let loaded: default_path::greets = serde_json::from_value(stored_with(FORMER_WITH_DEFAULT_PATH)).unwrap();
    assert!(!loaded.stage2("bye"));
}

#[test]
fn any_other_fingerprint_is_refused() {
    let refusal = serde_json::from_value::<own_path::greets>(stored_with(FORMER_WITH_OWN_PATH + 1)).unwrap_err();
    assert!(refusal.to_string().contains("has changed"), "{refusal}");
}
