use prng::rand_core::Rng;
use prng::{Lcg, Lecuyer, MotherOfAll, Mt19937, Mt19937_64, Mwc, SeedScheme, Stream, Streams};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

fn resumes<R: Rng + Serialize + DeserializeOwned>(mut rng: R) {
    for bytes in [0, 2496, 5, 2492, 1234] {
        rng.fill_bytes(&mut vec![0; bytes]);
        let mut loaded: R = serde_json::from_str(&serde_json::to_string(&rng).unwrap()).unwrap();
        assert!((0..624).all(|_| loaded.next_u64() == rng.next_u64()));
    }
}

#[test]
fn every_generator_resumes_mid_stream() {
    resumes(Streams::new(1).get(2));
    resumes(Mt19937::new(1));
    resumes(Mt19937_64::new(1));
    resumes(Lcg::visual_cpp(1));
    resumes(Lcg::new(6364136223846793005, 1, 1 << 64, 1).unwrap());
    resumes(Lecuyer::new(1));
    resumes(MotherOfAll::new(1));
    resumes(Mwc::new(10, [3; 40], [1; 40], 5).unwrap());
    let mut jumped = Mt19937::new(1);
    jumped.jump(1 << 70);
    resumes(jumped);
}

#[test]
fn states_of_format_1_load() {
    fn used<R: Rng>(mut rng: R) -> R {
        rng.fill_bytes(&mut [0; 24]);
        rng
    }
    let states = (
        (Streams::new(1), SeedScheme::S3),
        used(Streams::new(1).get(2)),
        used(Lcg::visual_cpp(1)),
        used(Lecuyer::new(1)),
        used(MotherOfAll::new(1)),
        used(Mwc::new(10, [3, 4], [1, 2], 5).unwrap()),
        used(Mt19937::new(1)),
        used(Mt19937_64::new(1)),
    );
    assert_eq!(
        optim_rules::stored("generators.v1.json", || states.clone()),
        states
    );
}

#[track_caller]
fn refuses<R: DeserializeOwned + std::fmt::Debug>(saved: Value, reason: &str) {
    let message = serde_json::from_value::<R>(saved).unwrap_err().to_string();
    assert!(message.contains(reason), "{message}");
}

#[test]
fn invalid_states_are_refused() {
    let twister = |block: Vec<u32>, used: u32| json!({"block": block, "used": used});
    refuses::<Mt19937>(twister(vec![1; 624], 625), "used words is 625");
    refuses::<Mt19937>(twister(vec![1; 623], 1), "exactly 624");
    refuses::<Mt19937>(twister(vec![1; 625], 1), "exactly 624");
    refuses::<Mt19937>(
        twister([vec![0x7fff_ffff], vec![0; 623]].concat(), 1),
        "fixed point",
    );
    refuses::<Mt19937_64>(twister(vec![0; 312], 312), "fixed point");
    refuses::<Stream>(json!({"digits": [1, 2, 3], "carry": u64::MAX}), "carry");
    refuses::<MotherOfAll>(json!({"digits": [0, 0, 0, 0], "carry": 0}), "fixed point");
    refuses::<Lecuyer>(json!([0, 1]), "first state");
    refuses::<Mwc<1>>(
        json!({"base": 0, "multipliers": [6], "digits": [1], "carry": 0}),
        "base",
    );
    for (field, value, reason) in [
        ("state", json!(1u64 << 32), "state"),
        ("output_bits", json!([0, 0]), "bits"),
    ] {
        let mut saved = serde_json::to_value(Lcg::ripley(1)).unwrap();
        saved[field] = value;
        refuses::<Lcg>(saved, reason);
    }
}

#[test]
fn a_wide_stream_resumes_at_any_lane() {
    let mut rng = prng::Streams::new(1).wide(2);
    for _ in 0..9 {
        let text = serde_json::to_string(&rng).unwrap();
        let mut loaded: prng::WideStream = serde_json::from_str(&text).unwrap();
        assert_eq!((loaded.uniform(), &loaded), (rng.uniform(), &rng));
        let beyond = text.replace(r#""next":"#, r#""next":10"#);
        assert!(serde_json::from_str::<prng::WideStream>(&beyond).is_err());
    }
}

#[test]
fn a_stored_wide_stream_goes_on() {
    let mut rng = prng::Streams::new(1).wide(2);
    rng.fill_u64(&mut [0; 37]);
    let mut stored = optim_rules::stored("wide.v2.json", || rng.clone());
    assert!((0..100).all(|_| stored.next_u64() == rng.next_u64()));
}
