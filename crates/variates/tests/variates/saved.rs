use serde::Deserialize;
use serde::de::value::{Error, SeqDeserializer};
use serde_json::{from_str, to_string};
use variates::{
    BoxMuller, Cauchy, Discrete, Gamma, MultivariateCauchy, Normal, Supply, Tsallis, UnitSphere,
};

#[test]
fn laws_round_trip_and_load_from_format_1() {
    let tsallis = Tsallis::new(2.3, 0.7).unwrap();
    let laws = (
        (tsallis, tsallis.isotropic(), tsallis.mimicking_t()),
        (
            BoxMuller::new(1.0, 2.0).unwrap(),
            Cauchy::new(1.0, 2.0).unwrap(),
        ),
        (
            Gamma::new(0.3, 2.0).unwrap(),
            MultivariateCauchy::new(0.1).unwrap(),
        ),
        Discrete::new(vec![0.0, 1.0, 2.0]).unwrap(),
        UnitSphere,
    );
    assert_eq!(optim_rules::stored("laws.v1.json", || laws.clone()), laws);
}

#[test]
fn a_normal_law_is_stored_as_its_parameters() {
    let (law, text) = (
        Normal::new(1.0, 2.0).unwrap(),
        r#"{"mean":1.0,"std_dev":2.0}"#,
    );
    assert_eq!(to_string(&law).unwrap(), text);
    assert_eq!(optim_rules::stored("normal.v2.json", || law), law);
    assert!(from_str::<Normal>(&text.replace('2', "-2")).is_err());
}

#[test]
fn invalid_laws_are_refused() {
    let error = from_str::<Tsallis>(r#"{"q": 3.0, "temperature": 1.0}"#).unwrap_err();
    assert!(error.to_string().starts_with("`q` is 3.0"));
    for table in ["[]", "[0.5]", "[0.7, 0.2, 1.0]", "[-0.1, 1.0]"] {
        assert!(from_str::<Discrete<Vec<f64>>>(table).is_err(), "{table}");
    }
}

#[test]
fn a_supply_resumes_anywhere_in_its_block() {
    let (mut supply, mut rng) = (Supply::new(), crate::stream(0));
    for _ in 0..70 {
        let mut loaded: Supply = from_str(&to_string(&supply).unwrap()).unwrap();
        let (mut found, mut expected) = ([0.0; 8], [0.0; 8]);
        loaded.normals(&mut rng.clone(), &mut found, 1.0);
        supply.normals(&mut rng, &mut expected, 1.0);
        assert_eq!((found, &loaded), (expected, &supply));
    }
}

#[test]
fn an_overfull_or_infinite_supply_is_refused() {
    let load = |values: &[f64]| {
        Supply::deserialize(SeqDeserializer::<_, Error>::new(values.iter().copied()))
    };
    assert!(load(&[1.0; 256]).is_ok());
    for values in [&[1.0; 257][..], &[f64::NAN], &[0.0, f64::INFINITY]] {
        let message = load(values).unwrap_err().to_string();
        assert!(message.contains("at most 256 finite numbers"), "{message}");
    }
}
