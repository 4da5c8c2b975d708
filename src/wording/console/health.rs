//! Health.

texts! {
    never_run(): "Never", "Jamais";
    damage_found(): "Damage", "Altération";
    failed(): "Failed", "Échec";
    late(): "Late", "En retard";
    seal(): "Seal of the logbook", "Scellement du journal";
    audit_of_store(): "Audit of the store", "Audit du dépôt";
    audit_of(name): "Audit of the copy {name}", "Audit de la copie {name}";
    sync_of(name): "Update of the copy {name}", "Mise à jour de la copie {name}";
    no_copy_more():
        "If this disk fails, the archive is lost, unless it is backed up by other means.",
        "Si ce disque tombe en panne, les archives sont perdues, sauf sauvegarde par un autre moyen.";
    no_copy(): "There is no copy.", "Il n'y a aucune copie.";
    formats(): "Formats", "Formats";
    read_since(time): "Every file was read since {time}.", "Chaque fichier a été relu depuis le {time}.";
    read_in_full(time, files, size):
        "Read in full on {time}: {files}, {size}.",
        "Relu en entier le {time}\u{a0}: {files}, {size}.";
    seal_now(): "Seal now", "Sceller";
    sync_now(): "Update now", "Mettre à jour";
    audit_now(): "Audit now", "Auditer";
    repair(): "Repair", "Réparer";
    on_demand(): "On demand", "À la demande";
    every(period): "Every {period}", "Période de {period}";
    last_run(): "Last run", "Dernier passage";
    schedule(): "Schedule", "Planification";
    actions(): "Actions", "Actions";
    copies_and_seals(): "Copies, audits and seals", "Copies, audits et scellements";
    set_schedule(): "Set the schedule", "Régler la planification";
    unit_identifier(): "The unit's identifier or ARK", "Identifiant ou ARK de l'unité";
    proofs(): "Proofs", "Preuves";
    proofs_hint():
        "A proof holds a unit, its files, and the seal that shows since when they have not changed. Each unit's page has the same button.",
        "Une preuve contient une unité, ses fichiers, et le scellement qui montre depuis quand ils sont inchangés. La page de chaque unité a le même bouton.";
    make_proof(): "Make a proof", "Établir une preuve";
    certificate_hint():
        "A certificate of integrity reads every object again, and is a page to print and sign.",
        "Une attestation d'intégrité relit chaque objet\u{a0}; c'est une page à imprimer et à signer.";
    integrity_certificate(): "Certificate of integrity", "Attestation d'intégrité";
    forget_copy(): "Stop using it", "Ne plus l'utiliser";
    copy_name_hint():
        "Lower-case letters, digits and dashes, such as annex.",
        "Minuscules, chiffres et tirets, par exemple annexe.";
    copy_place(): "Place", "Emplacement";
    copy_place_hint():
        "The full path of an empty folder on another disk of the server, or s3://bucket.",
        "Le chemin complet d'un dossier vide sur un autre disque du serveur, ou s3://bucket.";
    add_copy(): "Add the copy", "Ajouter la copie";
    manage_copies(): "Add or remove a copy", "Ajouter ou retirer une copie";
    audit(): "Audit", "Audit";
    repairing(): "Repair", "Réparation";
    files_read(files, size): "{files} read, {size}.", "Lecture de {files}, {size}.";
    all_sound(): "No file has changed.", "Aucun fichier n'a changé.";
    all_mended(files):
        "All is sound again. Repaired: {files}.",
        "Tout est à nouveau intègre. Réparation de {files}.";
    files_damaged(files): "Damaged or missing: {files}.", "Altération ou perte de {files}.";
    nothing_to_repair_from():
        "There is no copy to repair from. Put these files back from a backup, or transfer the same documents again.",
        "Aucune copie ne permet de réparer. Remettez ces fichiers depuis une sauvegarde, ou versez à nouveau les mêmes documents.";
    repair_from_copies(): "Repair from the other copies", "Réparer à partir des autres copies";
    behind(count): "Operations not copied yet: {count}", "Opérations à copier\u{a0}: {count}";
}
