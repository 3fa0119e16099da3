use meiko::unstable::private::position;

#[test]
fn a_broadcast_reaches_every_other_processor_once() {
    for processors in 1..40 {
        let mut heard = Vec::new();
        let mut pending = vec![(processors / 3, processors - 1)];
        while let Some((id, span)) = pending.pop() {
            heard.push(id);
            pending.extend(position(id, processors).relays(span));
        }
        heard.sort_unstable();
        assert_eq!(heard, (0..processors).collect::<Vec<_>>());
    }
}
