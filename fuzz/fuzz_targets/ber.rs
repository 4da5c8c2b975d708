//! Any bytes are BER whose values lie within one another, or are not BER.

#![no_main]

use archive::internals::ber::{Node, readings};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut pending = Vec::from_iter(Node::first_in(bytes).map(|node| (node, 0)));
    while let Some((node, depth)) = pending.pop() {
        assert!(Node::one_in(node.raw).is_some_and(|again| again.content == node.content));
        let values = [
            node.oid().is_some(),
            node.time().is_some(),
            node.octets().is_some(),
            node.bits().is_some(),
            node.number().is_some(),
        ];
        assert!(values.iter().filter(|it| **it).count() <= 1);
        readings(node);
        let inside = Vec::from_iter(node.items().flat_map(|item| item.raw).copied());
        assert!(node.content.starts_with(&inside));
        assert!(node.children().is_none() || node.content == inside);
        // Deeper than any structure that is read.
        pending.extend(node.items().filter(|_| depth < 24).map(|item| (item, depth + 1)));
    }
});
