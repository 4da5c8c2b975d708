//! Settings.

texts! {
    roles_hint():
        "A reader searches and downloads. An archivist also transfers, corrects and disposes. An administrator also keeps contracts and accounts.",
        "Un lecteur cherche et télécharge. Un archiviste verse, corrige et élimine aussi. Un administrateur gère en outre les contrats et les comptes.";
    no_contract(): "None: sees everything", "Aucun\u{a0}: voit tout";
    invite(): "Invite someone", "Inviter quelqu'un";
    invitation(): "Invitation", "Invitation";
    invitation_hint(name, days):
        "Give this link to {name}, who will choose a password. It works once, within {days} days, and is not shown again.",
        "Transmettez ce lien à {name}, qui choisira un mot de passe. Il ne sert qu'une fois, sous {days} jours, et ne sera plus affiché.";
    disable(): "Disable the account", "Désactiver le compte";
    enable(): "Enable the account", "Réactiver le compte";
    access(): "Access", "Accès";
    reset(): "Replace the password with a new link", "Remplacer le mot de passe par un nouveau lien";
    revoke(): "End its sessions", "Fermer ses sessions";
    never_deleted():
        "An account is never deleted, since the logbook names it.",
        "Un compte n'est jamais supprimé, car le journal le cite.";
    in_json(): "In JSON, as in Vitam.", "En JSON, comme dans Vitam.";
    unit_ids_hint():
        "One a line. A unit's page gives its identifier.",
        "Un par ligne. La page d'une unité donne son identifiant.";
    duration_hint():
        "A number, or “unlimited”.",
        "Un nombre, ou «\u{a0}unlimited\u{a0}» pour une durée illimitée.";
    try_it(): "Try it", "L'essayer";
    see_as_hint():
        "Browse the archive as a reader bound to this contract would, as it was last saved.",
        "Parcourez les archives comme le ferait un lecteur soumis à ce contrat, tel qu'il est enregistré.";
    see_as(): "See as this contract", "Voir avec ce contrat";
    schema(): "Its schema (XSD or RNG)", "Son schéma (XSD ou RNG)";
    distrust(): "Stop trusting it", "Ne plus la reconnaître";
    would_change(added, changed, removed):
        "It would add {added}, change {changed} and remove {removed}.",
        "Ajouts\u{a0}: {added}. Modifications\u{a0}: {changed}. Suppressions\u{a0}: {removed}.";
    only_update(): "Keep the entries that the file leaves out", "Conserver les entrées absentes du fichier";
    replace_whole():
        "Also remove the entries that the file leaves out",
        "Supprimer aussi les entrées absentes du fichier";
    what_would_change(): "What would change", "Ce qui changerait";
    not_imported_yet(): "Nothing has been imported yet.", "Rien n'a encore été importé.";
    period_hint():
        "As 1h or 7d (days). Leave it empty for never.",
        "Par exemple 1h ou 7d (jours). Laissez vide pour jamais.";
    on_the_server(): "Set on the server", "Réglé sur le serveur";
    mode(): "Mode", "Mode";
    command_line_only():
        "These name programs and folders of the server, so they are set with “archive config set”.",
        "Ces réglages désignent des programmes et des dossiers du serveur\u{a0}: ils se font par «\u{a0}archive config set\u{a0}».";
    no_entry(): "There is none to show.", "Il n'y a rien à afficher.";
    find_entry(): "Name or identifier", "Nom ou identifiant";
    add(): "Add", "Ajouter";
    download_list(): "Download the list", "Télécharger la liste";
    define(): "Define it", "Le définir";
    undefined(): "Named, not yet defined", "Cités, pas encore définis";
    undefined_hint():
        "Transfers named these. Until a rule is defined, it has no end date.",
        "Des versements les ont cités. Tant qu'une règle n'est pas définie, elle n'a pas d'échéance.";
    expects_csv(columns):
        "A table saved as CSV, with the columns {columns}.",
        "Un tableau enregistré en CSV, avec les colonnes {columns}.";
    expects_certificates():
        "The certificates (PEM or DER) of the authorities whose signers you trust.",
        "Les certificats (PEM ou DER) des autorités dont vous reconnaissez les signataires.";
    expects_json(): "A JSON file, as Vitam exports it.", "Un fichier JSON, tel que Vitam l'exporte.";
    import(): "Import", "Importer";
    link_of_this_machine():
        "This address works only on the server itself. For another machine, replace its start with the server's https:// address.",
        "Cette adresse ne fonctionne que sur le serveur lui-même. Pour un autre poste, remplacez-en le début par l'adresse https:// du serveur.";
}
