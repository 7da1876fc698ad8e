//! A provider that joins takes no payload from those that were released before it.

use fastrand::Rng;
use wahook::Provider::{self, Meta, PilotStatus, Vobiz, Waplify, Whatisup, Ycloud};
use wahook::{Options, support};
use wahook_tests::examples_of;

use crate::mutations::mutate;

const RELEASED: [Provider; 6] = [Meta, PilotStatus, Vobiz, Waplify, Whatisup, Ycloud];
const MUTANTS_AN_EXAMPLE: usize = 30;

#[test]
fn a_released_providers_payload_keeps_its_provider_however_damaged() {
    let (mut rng, mut detected) = (Rng::with_seed(20_261_221), 0);
    for example in RELEASED.into_iter().flat_map(examples_of) {
        let json = example.json();
        // Each key of the envelope missing or with a new value, and then any damage.
        let keys = json.as_object().unwrap().keys();
        let mut mutants = Vec::from_iter(keys.flat_map(|key| {
            let (mut without, mut renamed) = (json.clone(), json.clone());
            without.as_object_mut().unwrap().remove(key);
            renamed[key] = "new.thing".into();
            [without, renamed]
        }));
        for _ in 0..MUTANTS_AN_EXAMPLE {
            mutants.push(json.clone());
            mutate(mutants.last_mut().unwrap(), &json, &mut rng);
        }
        for body in mutants.iter().map(ToString::to_string) {
            if let Ok(before) = support::detect_in(body.as_bytes(), &RELEASED, &Options::new()) {
                assert_eq!(Provider::detect(body.as_bytes()), Ok(before), "{body}");
                detected += 1;
            }
        }
    }
    assert!(detected > 5000, "only {detected} mutants were detected");
}
