use meiko::Spec;
use meiko::unstable::private::declarations;
use meiko::unstable::setting::Role;
use meiko::unstable::study::values;

#[test]
fn every_setting_of_the_protocol_is_tried() {
    let spec = Spec::default();
    for key in declarations().into_iter().filter(|key| key.role == Role::Protocol && key.name != "last_round") {
        assert!(key.is_tried && values(&spec, &key.key).len() >= 2, "{}", key.name);
    }
}
