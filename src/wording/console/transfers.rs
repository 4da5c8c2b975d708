//! New transfers, and the register.

texts! {
    check_again(): "Check again", "Contrôler à nouveau";
    archive_it(): "Archive", "Archiver";
    record_refusal_hint():
        "Recording the refusal puts it in the register, with a reply that you can send to the producer.",
        "Enregistrer le refus l'inscrit au registre, avec une réponse à transmettre au producteur.";
    record_refusal(): "Record the refusal", "Enregistrer le refus";
    agency_hint():
        "Choose one, or type a short code for a new one.",
        "Choisissez-en un, ou saisissez le code d'un nouveau service.";
    no_rule_yet():
        "No rule is defined yet. You can give the units theirs later.",
        "Aucune règle n'est encore définie. Vous pourrez les attribuer plus tard.";
    rules_start(): "The rules run from", "Les règles courent à partir du";
    rules_start_hint():
        "Usually the day on which the files were closed. With no date, a rule never ends.",
        "En général, la date de clôture des dossiers. Sans date, une règle n'échoit jamais.";
    described_by(): "Described by the table", "Décrit par le tableau";
    same_agency(): "If it is not the originating agency.", "S'il diffère du service producteur.";
    transfer_title(): "Title in the register", "Intitulé dans le registre";
    more_choices(): "More choices", "Autres choix";
    top_of_plan(): "At the top", "À la racine";
    uploads_kept(days):
        "They are not archived. The server drops them after {days} days.",
        "Ils ne sont pas archivés. Le serveur les supprime au bout de {days} jours.";
    goes_under(title):
        "A folder will be filed under “{title}”.",
        "Un dossier sera classé sous «\u{a0}{title}\u{a0}».";
    new_transfer_lead():
        "You will see what it holds, and every problem, before anything is kept.",
        "Vous verrez son contenu, et chaque anomalie, avant que rien ne soit conservé.";
    unusable_name():
        "The server cannot use this name. Rename the file or the folder, and send it again.",
        "Le serveur ne peut pas utiliser ce nom. Renommez le fichier ou le dossier, puis envoyez-le à nouveau.";
    no_upload():
        "This upload is no longer there: it was archived or discarded. The list of transfers tells which.",
        "Cet envoi n'existe plus\u{a0}: il a été archivé ou abandonné. La liste des versements le précise.";
    incomplete_upload():
        "This upload did not end. Discard it, and send it again.",
        "Cet envoi n'est pas allé à son terme. Abandonnez-le, puis recommencez.";
    checking(): "Check of an upload", "Contrôle d'un envoi";
    archiving(): "Transfer", "Versement";
    discard(): "Discard", "Abandonner";
    not_checked():
        "This upload has not been checked since the server started.",
        "Cet envoi n'a pas été contrôlé depuis le démarrage du serveur.";
    accepted(): "Accepted", "Accepté";
    accepted_warned(): "Accepted, with warnings", "Accepté, avec réserves";
    no_transfer(): "No transfer to show.", "Aucun versement à afficher.";
    volume(): "Volume", "Volume";
    register_lead(count, units, size):
        "The accession register. Transfers: {count}, which brought {units} and {size}.",
        "Le registre des entrées. Versements\u{a0}: {count}, soit {units} et {size}.";
    is_archived(): "This transfer is archived.", "Ce versement est archivé.";
    was_refused(): "This transfer was refused.", "Ce versement a été refusé.";
    nothing_kept():
        "Nothing of it was kept. Mend what follows, and send it again.",
        "Rien n'en a été conservé. Corrigez ce qui suit, puis versez-le à nouveau.";
    received_as(): "Received as", "Reçu sous le nom";
    slip(): "Transfer slip, to print", "Bordereau de versement, à imprimer";
    slip_table(): "Transfer slip, as a table (CSV)", "Bordereau de versement, en tableau (CSV)";
    deposit_certificate(): "Certificate of deposit", "Attestation de dépôt";
    reply(): "Transfer reply (XML)", "Réponse au transfert (XML)";
    manifest(): "Manifest as received (XML)", "Manifeste tel que reçu (XML)";
    see_its_units(units):
        "See all that is held of it: {units}",
        "Voir tout ce qui en est conservé\u{a0}: {units}";
    contents(): "Contents", "Contenu";
    documents(): "Documents", "Documents";
    or_earlier(year): "{year} or earlier", "{year} ou avant";
    undated(): "No date", "Sans date";
    would_pass(): "It passes every check.", "Tous les contrôles sont passés.";
    would_pass_warned():
        "It can be archived, with the warnings below.",
        "Il peut être archivé, avec les réserves ci-dessous.";
    would_fail(): "It cannot be archived as it is.", "Il ne peut pas être archivé en l'état.";
    not_kept_yet(): "Nothing has been kept yet.", "Rien n'a encore été conservé.";
    warnings_count(count): "Warnings: {count}", "Réserves\u{a0}: {count}";
    date_range(): "date range", "dates extrêmes";
    files_word(): "files", "fichiers";
    in_all(): "in all", "au total";
    by_size_and_age(): "By size and age", "Par taille et par âge";
    tree(): "Tree", "Arborescence";
    duplicates(): "Duplicates", "Doublons";
    empty_files(): "Empty files", "Fichiers vides";
    left_out(): "Left out", "Fichiers écartés";
    remarks(): "Remarks", "Remarques";
    upload_cut():
        "The connection was cut, or the file could not be read. Send it again.",
        "La connexion a été coupée, ou le fichier n'a pas pu être lu. Recommencez l'envoi.";
    only_one():
        "Send one file, or one folder that is not empty. To transfer several files, put them in a folder.",
        "Envoyez un seul fichier, ou un seul dossier non vide. Pour verser plusieurs fichiers, placez-les dans un dossier.";
    drop_here(): "Drop a folder or a SIP here", "Déposez ici un dossier ou un SIP";
    drop_hint():
        "A SIP may be a ZIP, a TAR, or already unzipped.",
        "Un SIP peut être un ZIP, un TAR, ou déjà décompressé.";
    drop_file_here():
        "Drop a file here. You will see what it would change.",
        "Déposez ici un fichier. Vous verrez ce qu'il changerait.";
    choose_folder(): "Choose a folder", "Choisir un dossier";
    choose_file(): "Choose a file", "Choisir un fichier";
    keep_open():
        "Keep this page open until the files have been sent.",
        "Gardez cette page ouverte jusqu'à la fin de l'envoi.";
    needs_script(): "Sending files needs JavaScript.", "L'envoi de fichiers demande JavaScript.";
    picture_name():
        "The folders by size and age. The tree below gives the same figures.",
        "Les dossiers par taille et par âge. L'arborescence ci-dessous donne les mêmes chiffres.";
    latest_date(): "Latest date:", "Date la plus récente\u{a0}:";
    not_all_in_sight():
        "Your access contract hides some of it, so it is not listed here.",
        "Votre contrat d'accès en masque une partie\u{a0}: il ne figure donc pas ici.";
    file_word(): "file", "fichier";
}
