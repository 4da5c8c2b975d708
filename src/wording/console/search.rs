//! Search, browse and export.

texts! {
    dates(): "Dates", "Dates";
    one_transfer(): "Of one transfer", "D'un seul versement";
    within(title): "In “{title}”", "Dans «\u{a0}{title}\u{a0}»";
    as_csv(): "Inventory, as a table (CSV)", "Inventaire, en tableau (CSV)";
    as_ead(): "Finding aid (EAD)", "Instrument de recherche (EAD)";
    as_dip(): "Files and descriptions, to deliver (DIP)", "Fichiers et descriptions, à communiquer (DIP)";
    as_sip(): "Transfer for another archive (SIP)", "Versement pour un autre service (SIP)";
    export_as(): "Export as", "Forme de l'export";
    export_hint():
        "Each unit comes with all that lies below it.",
        "Chaque unité est exportée avec tout ce qu'elle contient.";
    export(): "Export", "Exporter";
    exporting(): "Export", "Export";
    search_label(): "Words, a name or a reference", "Des mots, un nom ou une référence";
    search(): "Search", "Rechercher";
    found(units): "Found: {units}", "Résultat\u{a0}: {units}";
    filing_plan(): "Filing plan", "Plan de classement";
    level_counts(here, all): "{here} at this level, {all} in all.", "{here} à ce niveau, {all} en tout.";
    open_description(): "Its description", "Sa description";
    nothing_here(): "There is nothing here.", "Il n'y a rien ici.";
    no_hit(): "Try fewer words, or take a filter away.", "Essayez avec moins de mots, ou retirez un filtre.";
    export_all(): "Export all of these", "Exporter l'ensemble";
    syntax_phrase(): "these words in a row", "ces mots à la suite";
    syntax_prefix(): "words that start so", "les mots qui commencent ainsi";
    syntax_or(): "either word", "l'un ou l'autre mot";
    syntax_not(): "the first without the second", "le premier sans le second";
    syntax_field(): "in one field of SEDA", "dans un champ du SEDA";
    syntax_range(): "within these dates", "entre ces dates";
    syntax_plain():
        "Accents, capitals and plurals make no difference.",
        "Les accents, les majuscules et les pluriels sont indifférents.";
    how_to_search(): "How to search", "Comment chercher";
    whole_archive(): "The whole archive", "Toutes les archives";
    narrow(): "Narrow down", "Affiner";
    untitled(): "Untitled", "Sans intitulé";
    none(): "None", "Aucun choix";
}
