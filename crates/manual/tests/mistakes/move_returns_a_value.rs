fn main() {
    let _ = anneal::minimize_state(vec![1.0], |v| v.iter().sum(), |v, _, _| v.pop());
}
