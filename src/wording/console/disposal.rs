//! Disposal.

texts! {
    now(): "Now", "Échu";
    later(): "Later", "Après";
    due_by_year(): "Units to destroy, by year", "Unités à détruire, par année";
    blocked(): "Blocked", "Bloquée";
    partly_due(): "In part", "En partie";
    rule_of_another_agency():
        "The retention rule that it inherits is another originating agency's, and does not decide for it. To have it destroyed, give it a rule and a final action of its own.",
        "La DUA dont elle hérite est celle d'un autre service producteur, et ne décide pas de son sort. Pour l'éliminer, donnez-lui sa propre DUA et son sort final.";
    is_due(): "Due", "Éliminable";
    due_series(): "Retention ended", "DUA échue";
    series(): "Series or file", "Série ou dossier";
    ended_on(): "Ended on", "Échéance";
    nothing_due():
        "Nothing is due. A unit falls due when its retention period has ended and its final action is to destroy it.",
        "Rien n'est éliminable. Une unité le devient quand sa DUA est échue et que son sort final est la destruction.";
    freeze_hint():
        "This destroys nothing. It freezes the list, and gives the request to have approved.",
        "Cela ne détruit rien\u{a0}: la liste est figée, et vous obtenez le bordereau à faire viser.";
    freeze_ticked(): "Freeze the list of what is ticked", "Figer la liste de ce qui est coché";
    freeze_all(): "Freeze the list of all that is due", "Figer la liste de tout l'éliminable";
    disposal_lead():
        "Nothing is destroyed until a frozen list has been approved, and you have confirmed it.",
        "Rien n'est détruit avant qu'une liste figée ait été visée, et que vous l'ayez confirmée.";
    carried_out(): "Carried out", "Exécuté";
    nothing_listed(): "Nothing left on it", "Sans objet";
    awaits_approval(units): "To be approved: {units}", "À viser\u{a0}: {units}";
    list_of(time): "List of {time}", "Liste du {time}";
    no_request(): "No list has been frozen yet.", "Aucune liste n'a encore été figée.";
    disposal_requests(): "Disposal requests", "Bordereaux d'élimination";
    nothing_ticked():
        "Nothing is ticked. Tick the series to destroy.",
        "Rien n'est coché. Cochez les séries à détruire.";
    disposal_request(): "Disposal request", "Bordereau d'élimination";
    listed(): "on the list", "sur la liste";
    spared(): "looked at and spared", "examinées et épargnées";
    open_request(): "Open the request, to print", "Ouvrir le bordereau, à imprimer";
    as_table(): "As a table (CSV)", "En tableau (CSV)";
    step_request(): "1. Have the request approved", "1. Faire viser le bordereau";
    request_hint():
        "The originating agency signs it, then the authority that supervises your archives. This page waits until it comes back.",
        "Le service producteur le signe, puis l'autorité qui contrôle vos archives. Cette page attend son retour.";
    refused_rows():
        "Rows that the approval refuses, which stay",
        "Lignes refusées par le visa, qui sont conservées";
    approval(): "Approval", "Visa";
    approval_hint():
        "Who gave it, when, and its reference. The certificate will cite it.",
        "Qui l'a donné, quand, et sa référence. L'attestation le citera.";
    other_rows(): "Other refused rows", "Autres lignes refusées";
    their_identifiers():
        "Their identifiers, as the request prints them",
        "Leurs identifiants, tels qu'ils figurent sur le bordereau";
    go_on(): "Continue", "Continuer";
    step_approval(): "2. Record the approval", "2. Enregistrer le visa";
    nothing_destroyed(): "Nothing was destroyed.", "Rien n'a été détruit.";
    destroyed(units, files): "Destroyed: {units}, {files}.", "Destruction de {units} et de {files}.";
    destruction_certificate(): "Certificate of destruction", "Attestation de destruction";
    why_spared(): "What the list spares, and why", "Ce que la liste épargne, et pourquoi";
    no_approval():
        "Nothing is destroyed without an approval. Give its reference.",
        "Rien n'est détruit sans visa. Indiquez sa référence.";
    nothing_left():
        "With these rows refused, nothing is left to destroy.",
        "Une fois ces lignes refusées, il ne reste rien à détruire.";
    will_destroy(units):
        "This destroys {units}, with their files, in the store and then in its copies.",
        "Vous allez détruire {units}, avec leurs fichiers, dans le dépôt puis dans ses copies.";
    no_way_back():
        "It cannot be undone. A unit that was changed or held since the list was frozen is spared.",
        "C'est irréversible. Une unité modifiée ou gelée depuis que la liste est figée sera épargnée.";
    refused_count(): "Rows refused", "Lignes refusées";
    type_the_count(): "To confirm, type the number of units", "Pour confirmer, saisissez le nombre d'unités";
    destroy_for_good(): "Destroy for good", "Détruire définitivement";
    wrong_count():
        "That is not the number of units. Nothing was destroyed.",
        "Ce n'est pas le nombre d'unités. Rien n'a été détruit.";
    step_confirm(): "3. Confirm", "3. Confirmer";
    show_rows(): "Show the request's rows, to tick those refused", "Afficher les lignes du bordereau, pour cocher celles refusées";
    partly_gone():
        "Another disposal has destroyed some of its units, so the request can no longer be printed.",
        "Une autre élimination a détruit certaines de ses unités\u{a0}: le bordereau ne peut plus être imprimé.";
}
