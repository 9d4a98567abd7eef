use variates::{BoxMuller, Supply};

use crate::stream;

#[test]
fn values_come_in_order_and_never_twice() {
    let (mut supply, mut counter) = (Supply::new(), (0..).map(f64::from));
    // The length of a request, and the first value that it should get.
    for (len, first) in [(3, 0), (0, 3), (250, 3), (4, 256), (300, 512), (252, 260)] {
        let mut out = vec![0.0; len];
        supply.fill(&mut out, 2.0, |block| {
            block.fill_with(|| counter.next().unwrap());
        });
        let expected = (first..).take(len).map(|i| 2.0 * f64::from(i));
        assert_eq!(out, expected.collect::<Vec<_>>());
    }
}

#[test]
fn normals_are_those_of_box_muller() {
    let (mut supply, mut rng) = (Supply::default(), stream(0));
    let (mut found, mut expected) = ([0.0; 512], [0.0; 512]);
    for few in found.chunks_mut(4) {
        supply.normals(&mut rng, few, 3.0);
    }
    let law = BoxMuller::new(0.0, 3.0).unwrap();
    law.fill(&mut stream(0), &mut expected);
    assert_eq!(found, expected);
}
