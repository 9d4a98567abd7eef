fn main() {
    println!("{}", wasm_proof::digest());
}
