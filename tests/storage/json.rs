//! The held values that JSON does not keep, and postcard does.

use serde::de::DeserializeOwned;
use serde::Serialize;
use staged::{staged, Next};

#[staged(serde)]
fn constant<T: Clone>(value: T) -> Next<T> {
    hold!(value)
}

fn through_json<T: Clone + Serialize + DeserializeOwned>(value: T) -> Result<T, String> {
    let text = serde_json::to_string(&constant::stage1(value)).unwrap();
    serde_json::from_str::<constant<T>>(&text).map(|loaded| loaded.stage2()).map_err(|error| error.to_string())
}

fn through_postcard<T: Clone + Serialize + DeserializeOwned>(value: T) -> T {
    let bytes = postcard::to_allocvec(&constant::stage1(value)).unwrap();
    postcard::from_bytes::<constant<T>>(&bytes).unwrap().stage2()
}

const NOT_FINITE: [f64; 3] = [f64::INFINITY, f64::NEG_INFINITY, f64::NAN];

#[test]
fn a_float_that_is_not_finite_is_stored_but_does_not_load() {
    for value in NOT_FINITE {
        let error = through_json(value).unwrap_err();
        assert!(error.contains("invalid type: null, expected f64"), "{error}");
        assert_eq!(through_postcard(value).to_bits(), value.to_bits());
    }
}

#[test]
fn an_option_of_what_is_written_as_null_loads_as_none() {
    for value in NOT_FINITE {
        assert_eq!(through_json(Some(value)), Ok(None));
    }
    assert_eq!(through_json(Some(None::<u8>)), Ok(None));
    assert_eq!(through_json(Some(())), Ok(None));
    assert_eq!(through_json(Some(Some(1))), Ok(Some(Some(1))));
    assert_eq!(through_postcard((Some(None::<u8>), Some(()))), (Some(None), Some(())));
}

/// This package turns `float_roundtrip` on. Without it, some of these load as a neighbouring float.
#[test]
fn a_finite_float_is_exact_with_float_roundtrip() {
    for value in (1..1000).map(|n| 1.0 / f64::from(n)) {
        assert_eq!(through_json(value), Ok(value));
    }
}
