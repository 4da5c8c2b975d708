//! The home page.

texts! {
    units_held(): "units", "unités archivistiques";
    objects_held(): "objects", "objets";
    volume_held(): "held", "conservés";
    room_left(): "free on the disk", "libres sur le disque";
    latest_transfers(): "Latest transfers", "Derniers versements";
    nothing_to_see():
        "There is nothing here yet that you may see.",
        "Il n'y a encore rien que vous puissiez consulter.";
    step_referentials():
        "Name your agencies and your retention rules, now or later.",
        "Déclarez vos services et vos règles de gestion, maintenant ou plus tard.";
    step_drop():
        "Drop a folder or a SIP. You see what it holds before anything is kept.",
        "Déposez un dossier ou un SIP. Vous voyez son contenu avant que rien ne soit conservé.";
    step_copy():
        "Name a second disk, so that there is a copy.",
        "Désignez un second disque, pour disposer d'une copie.";
    empty_archive(): "The archive is empty", "Aucune archive pour l'instant";
    first_transfer(): "Make a first transfer", "Faire un premier versement";
    refused_lately(days):
        "Transfers refused in the last {days} days",
        "Versements refusés ces {days} derniers jours";
    uploads_waiting(): "Uploads that wait for your decision", "Envois en attente de votre décision";
    units_due(): "Units whose retention has ended", "Unités dont la DUA est échue";
    plans_waiting():
        "Disposal requests that wait for approval",
        "Bordereaux d'élimination en attente de visa";
    holds_to_review(): "Holds to review", "Gels à réévaluer";
    nothing_waits(): "Nothing waits for you.", "Rien ne vous attend.";
    waits_for_you(): "Waiting for you", "À traiter";
    holdings_over_time(): "Units held over time", "Unités conservées au fil du temps";
    period(): "Period", "Période";
    units_head(): "Units", "Unités";
}
