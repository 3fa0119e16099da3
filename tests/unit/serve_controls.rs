use meiko::Spec;
use meiko::unstable::private::{Declared, declarations};
use meiko::unstable::settings;

#[test]
fn a_slider_stays_at_the_stop_that_it_was_moved_to() {
    let tree = meiko::Instance::open("tree-slow").unwrap();
    for Declared { name: key, stops, .. } in declarations() {
        for (index, stop) in stops.split_whitespace().enumerate() {
            let spec = Spec::default().with(key, stop).unwrap();
            meiko::Simulation::new(&tree, &spec).unwrap();
            let position = &settings(&spec)[key];
            assert_eq!((position.value.as_str(), position.stop), (stop, Some(index)), "{key}");
        }
    }
}
