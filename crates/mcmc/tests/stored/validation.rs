//! Every way into a stored type validates.

use mcmc::{AdaptiveMetropolis, Chain, Draws, Kernel, Mixture, ParallelTempering, Stream};
use proptest::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use crate::support::{cases, correlated};

/// `sound` as JSON, with the first field of this name changed.
fn with_field(sound: &impl Serialize, name: &str, changed: Value) -> Value {
    fn find<'v>(value: &'v mut Value, name: &str) -> Option<&'v mut Value> {
        match value {
            Value::Object(fields) => fields.iter_mut().find_map(|(key, it)| {
                if key == name {
                    Some(it)
                } else {
                    find(it, name)
                }
            }),
            Value::Array(items) => items.iter_mut().find_map(|item| find(item, name)),
            _ => None,
        }
    }
    let mut stored = serde_json::to_value(sound).unwrap();
    *find(&mut stored, name).unwrap() = changed;
    stored
}

#[test]
fn the_inherent_functions_validate_too() {
    let draws = Draws::from_chains(["mu"], vec![vec![1.0; 4]]).unwrap();
    assert_eq!(
        Draws::deserialize(&with_field(&draws, "seed", json!(0))).unwrap(),
        draws
    );
    assert!(Draws::deserialize(&with_field(&draws, "names", json!([]))).is_err());

    let kernel = AdaptiveMetropolis::new(2, 10).unwrap();
    assert!(AdaptiveMetropolis::deserialize(&with_field(&kernel, "steps", json!(0))).is_ok());
    assert!(AdaptiveMetropolis::deserialize(&with_field(&kernel, "axes", json!([]))).is_err());
}

#[test]
fn what_a_constructor_refuses_does_not_load() {
    fn loads<T: Serialize + serde::de::DeserializeOwned>(
        sound: &T,
        name: &str,
        value: Value,
    ) -> bool {
        serde_json::from_value::<T>(with_field(sound, name, value)).is_ok()
    }
    let mixture = Mixture::new((), (), 0.5).unwrap();
    assert!(
        loads(&mixture, "probability", json!(1.0)) && !loads(&mixture, "probability", json!(1.5))
    );

    let kernel = AdaptiveMetropolis::new(1, 10).unwrap();
    let ladder = ParallelTempering::<[f64; 1], _>::new(kernel, &[1.0, 2.0, 4.0]).unwrap();
    assert!(loads(&ladder, "temperature", json!(3.0)));
    for temperature in [0.0, 1.0, 5.0] {
        assert!(!loads(&ladder, "temperature", json!(temperature)));
    }

    let chain = Chain::new([0.0], |_| 0.0, Stream::new(1)).unwrap();
    assert!(loads(&chain, "log_density", json!("-inf")));
    assert!(
        !loads(&chain, "log_density", json!("NaN")) && !loads(&chain, "log_density", json!("inf"))
    );
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn a_saved_kernel_goes_on_exactly_and_a_damaged_one_is_harmless(steps in 0..1200, leaf: usize, junk in 0_usize..5) {
        let log_density = |x: &Vec<f64>| correlated(x);
        let walk = |(kernel, chain): &mut (AdaptiveMetropolis, Chain<Vec<f64>>), steps| {
            (0..steps).try_for_each(|_| kernel.step(chain, log_density).map(drop))
        };
        let mut pair = (AdaptiveMetropolis::new(2, 1000).unwrap(), Chain::new(vec![1.0; 2], log_density, Stream::new(1)).unwrap());
        walk(&mut pair, steps).unwrap();
        let mut saved = serde_json::to_value(&pair).unwrap();
        let mut loaded = serde_json::from_value(saved.clone()).unwrap();
        prop_assert!(walk(&mut pair, 300).and(walk(&mut loaded, 300)).is_ok() && loaded == pair);

        let junk = [0.into(), u64::MAX.into(), (-1e308).into(), "NaN".into(), Value::Array(vec![])][junk].clone();
        damage(&mut saved, leaf, junk);
        if let Ok(mut damaged) = serde_json::from_value(saved) {
            let _ = walk(&mut damaged, 300);
        }
    }
}

/// Replaces the part of `value` that the digits of `path` lead to.
fn damage(value: &mut Value, path: usize, junk: Value) {
    let mut parts: Vec<&mut Value> = match value {
        Value::Array(items) if !items.is_empty() && !path.is_multiple_of(7) => {
            items.iter_mut().collect()
        }
        Value::Object(fields) => fields.values_mut().collect(),
        _ => return *value = junk,
    };
    let count = parts.len();
    damage(parts[path % count], path / count, junk);
}
