//! The logbook.

texts! {
    from_day(): "From", "Du";
    to_day(): "To", "Au";
    result(): "Outcome", "Résultat";
    any(): "All", "Tous";
    person(): "Person", "Personne";
    kind(): "Kind", "Nature";
    apply_filter(): "Filter", "Filtrer";
    when(): "When", "Date";
    operation(): "Operation", "Opération";
    no_operation(): "No operation fits.", "Aucune opération ne correspond.";
    operations_count(count): "Operations: {count}", "Opérations\u{a0}: {count}";
    did_to(what, name, who): "{what}: “{name}”, {who}", "{what}\u{a0}: «\u{a0}{name}\u{a0}», {who}";
    ended(): "Ended", "Fin";
    unit(): "Unit", "Unité";
    the_transfer(): "The transfer", "Le versement";
    what_changed(): "What changed", "Modifications";
    steps(): "Steps and codes", "Étapes et codes";
    step(): "Step", "Étape";
    code_head(): "Code", "Code";
    added(): "Added", "Ajout";
    changed(): "Changed", "Modification";
    removed(): "Removed", "Suppression";
    changed_field(name, old, new): "{name}: {old} → {new}", "{name}\u{a0}: {old} → {new}";
    effect(): "Effect", "Effet";
    no_difference(): "Nothing differs from what is there.", "Rien ne diffère de l'existant.";
}
