//! A unit's page, and the forms that change it.

texts! {
    more_places():
        "There are more. Search for the one that you want.",
        "Il y en a d'autres. Cherchez celui que vous voulez.";
    no_place(): "No other place fits.", "Aucun autre emplacement ne correspond.";
    move_here(): "Move it there", "Reclasser à cet endroit";
    find_place(): "Find its new place", "Chercher son nouvel emplacement";
    move_lead():
        "It moves with all that lies below it, and takes on the rules of its new place.",
        "Elle est reclassée avec tout son contenu, et hérite des règles de son nouvel emplacement.";
    new_place(): "New place", "Nouvel emplacement";
    moving(): "Move", "Reclassement";
    usual_hold(): "HOLD", "GEL";
    no_hold_rule():
        "No rule of holds is defined, so this is only a short code for this one.",
        "Aucune règle de gel n'est définie\u{a0}: ce code court désigne seulement ce gel.";
    review_hint():
        "From that day, the home page reminds you of it.",
        "À partir de cette date, l'accueil vous le rappelle.";
    until_hint():
        "With no date, it lasts as long as its rule says, or until it is lifted.",
        "Sans date, il dure ce que prévoit sa règle, ou jusqu'à sa levée.";
    forbid_moves(): "Also forbid moves", "Interdire aussi le reclassement";
    put_on_hold(): "Put on hold", "Poser le gel";
    hold_lead():
        "Under a hold, neither this unit nor any below it can be destroyed.",
        "Sous gel, ni cette unité ni son contenu ne peuvent être détruits.";
    bad_day():
        "A date is not valid. Write it as 2030-12-31.",
        "Une date n'est pas valide. Écrivez-la ainsi\u{a0}: 2030-12-31.";
    one_a_line(): "One a line.", "Une valeur par ligne.";
    date_hint(): "As 1998, 1998-06 or 1998-06-30.", "Par exemple 1998, 1998-06 ou 1998-06-30.";
    several_rules():
        "This unit has several rules of this kind. They are changed on the command line.",
        "Cette unité a plusieurs règles de cette catégorie. Elles se modifient en ligne de commande.";
    rule_hint():
        "It also applies to all that lies below. Inherited rules stay in force.",
        "Elle vaut aussi pour tout son contenu. Les règles héritées restent en vigueur.";
    runs_from(): "Runs from", "Court à partir du";
    save(): "Save", "Enregistrer";
    cancel(): "Cancel", "Annuler";
    edit_lead():
        "The earlier values stay in its history.",
        "Les anciennes valeurs restent dans son historique.";
    download(): "Download", "Télécharger";
    preview(): "Preview", "Aperçu";
    only_the_start(): "Only the start is shown.", "Seul le début est affiché.";
    withheld():
        "Your access contract does not give this file.",
        "Votre contrat d'accès ne donne pas ce fichier.";
    digest(): "Digest (SHA-512)", "Empreinte (SHA-512)";
    modified_on(day): "Last modified {day}", "Modifié le {day}";
    usage(): "Usage", "Usage";
    size_head(): "Size", "Taille";
    objects(): "Files and objects", "Fichiers et objets";
    history(): "History", "Historique";
    hand_over(): "Hand over", "Communiquer";
    deposit_here(): "Deposit here", "Verser ici";
    edit(): "Edit", "Modifier";
    move_it(): "Move", "Reclasser";
    hold_it(): "Hold", "Geler";
    search_within(): "Search in it", "Chercher dans ce contenu";
    transferred_on(): "Transferred", "Versée le";
    filed_under(): "Filed under", "Classée sous";
    provenance(): "Provenance", "Provenance";
    proof(): "Proof", "Preuve";
    is_held(): "Under a hold.", "Sous gel.";
    cannot_be_destroyed(): "It cannot be destroyed.", "Elle ne peut pas être détruite.";
    retention_ended(status): "Its retention has ended: {status}.", "Sa DUA est échue\u{a0}: {status}.";
    is_not_due(): "It is not to be destroyed.", "Elle n'est pas éliminable.";
    by_default():
        "By default, since its agency has set no final action",
        "Par défaut, son service producteur n'ayant pas fixé de sort final";
    own_rule(): "Set on this unit", "Définie sur cette unité";
    inherited(): "Inherited", "Héritée";
    inherited_from(): "Inherited from", "Héritée de";
    release(): "Lift the hold", "Lever le gel";
    no_rule():
        "No rule applies, so it is kept with no end.",
        "Aucune règle ne s'applique\u{a0}: elle est conservée sans échéance.";
    verify_now(): "Verify now", "Vérifier";
    nothing_declared(): "The transfer declared no signature.", "Le versement ne déclare aucune signature.";
    declared(): "Declared", "Déclaré";
    verified(): "Verified", "Vérifié";
    signatures(): "Signatures", "Signatures";
    mismatch(): "Not as declared.", "Écart avec la déclaration.";
    hold_in_the_past():
        "A hold starts today, so it cannot end earlier. Choose a later day, or none.",
        "Un gel commence aujourd'hui, et ne peut donc pas finir avant. Choisissez une date à venir, ou aucune.";
    already_held():
        "This unit already has a hold of this rule. Going on replaces it; to keep both, choose another rule.",
        "Cette unité a déjà un gel de cette règle. Continuer le remplace\u{a0}; pour garder les deux, choisissez une autre règle.";
    replace_hold(): "Replace the hold", "Remplacer le gel";
    no_title(): "A unit needs a title. Type one.", "Une unité doit avoir un intitulé. Saisissez-le.";
    start_with_no_rule():
        "A start date needs its rule. Choose one, or change the date on the unit that the rule is inherited from.",
        "Une date de départ va avec une règle. Choisissez-la, ou changez la date sur l'unité dont la règle est héritée.";
    no_final_action():
        "A retention period needs a final action. Choose whether to keep or to destroy.",
        "Une DUA demande un sort final. Choisissez entre conserver et détruire.";
}
