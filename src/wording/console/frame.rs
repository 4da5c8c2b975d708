//! The frame of every page, its shared parts and its refusals.

texts! {
    stale_form():
        "This form is out of date, or comes from another site. Go back, reload the page, and try again.",
        "Ce formulaire est périmé, ou vient d'un autre site. Revenez en arrière, rechargez la page et réessayez.";
    large_form(size):
        "A form holds at most {size}. Shorten its texts.",
        "Un formulaire contient au plus {size}. Raccourcissez ses textes.";
    no_such_page():
        "There is no such page. Check its address.",
        "Cette page n'existe pas. Vérifiez son adresse.";
    not_yours():
        "Your role or your access contract does not allow this. An administrator can change them.",
        "Votre rôle ou votre contrat d'accès ne le permet pas. Un administrateur peut les modifier.";
    not_found(): "Not found", "Introuvable";
    gone(): "No longer in the archive", "N'est plus dans les archives";
    not_allowed(): "Not allowed", "Accès refusé";
    failure(): "Technical failure", "Erreur technique";
    refused(): "Refused", "Refusé";
    back_home(): "Back to the home page", "Retour à l'accueil";
    wrong_host():
        "Over plain HTTP, the console only answers at localhost or 127.0.0.1. From another machine, write https:// in the address.",
        "En HTTP simple, la console ne répond qu'à localhost ou 127.0.0.1. Depuis une autre machine, écrivez https:// dans l'adresse.";
    session_over(): "Your session has ended. Sign in again.", "Votre session a pris fin. Reconnectez-vous.";
    home(): "Home", "Accueil";
    search_and_browse(): "Search and browse", "Rechercher et parcourir";
    new_transfer(): "New transfer", "Nouveau versement";
    transfers(): "Transfers", "Versements";
    disposal(): "Disposal", "Élimination";
    health(): "Health", "Intégrité";
    logbook(): "Logbook", "Journal";
    settings(): "Settings", "Paramètres";
    saved(): "Saved.", "Enregistré.";
    moved(): "The unit was moved.", "L'unité a été reclassée.";
    held():
        "The hold is in force on this unit and all below it.",
        "Le gel s'applique à cette unité et à tout ce qu'elle contient.";
    released(): "The hold was lifted.", "Le gel a été levé.";
    discarded(): "The upload was discarded.", "L'envoi a été abandonné.";
    signed_out(): "You are signed out.", "Votre session est fermée.";
    nothing_to_draw(): "Nothing to show yet.", "Rien à afficher pour l'instant.";
    as_a_table(): "The figures", "Les chiffres";
    line(line): "line {line}", "ligne {line}";
    nothing_changed(): "Refused: nothing was changed.", "Refusé\u{a0}: rien n'a été modifié.";
    product(): "Archive", "Archives";
    skip(): "Skip to the content", "Aller au contenu";
    menu(): "Main menu", "Menu principal";
    tasks(): "Tasks", "Traitements";
    sign_out(): "Sign out", "Se déconnecter";
    language(): "English", "Français";
    seeing_as(contract):
        "You see the archive as a reader under the contract {contract}.",
        "Vous voyez les archives comme un lecteur soumis au contrat {contract}.";
    stop_seeing_as(): "Back to my own view", "Revenir à ma propre vue";
    path(): "Path", "Chemin";
    pages(): "Pages", "Pages";
    first_page(): "First", "Première";
    previous_page(): "Previous", "Précédente";
    page_of(number, last): "Page {number} of {last}", "Page {number} sur {last}";
    next_page(): "Next", "Suivante";
    last_page(): "Last", "Dernière";
    fix(fix): "What to do: {fix}.", "Que faire\u{a0}: {fix}.";
    and_more(count): "… and {count} more", "… et {count} de plus";
    quoted(text): "“{text}”", "«\u{a0}{text}\u{a0}»";
}
