//! Long work.

texts! {
    started(): "Started", "Début";
    task(): "Task", "Traitement";
    state(): "State", "État";
    no_task(): "Nothing is under way.", "Aucun traitement n'est en cours.";
    goes_on():
        "The server goes on with its work if you close this page.",
        "Le serveur poursuit son travail si vous fermez cette page.";
    waiting(): "Waiting for its turn", "En attente de son tour";
    working(): "Under way", "En cours";
    stop_task(): "Stop", "Interrompre";
    forgotten_task():
        "The server has restarted since, or this task is not yours. The logbook tells whether it changed anything.",
        "Le serveur a redémarré depuis, ou ce traitement n'est pas le vôtre. Le journal indique s'il a modifié quelque chose.";
    back(): "Back", "Retour";
    kept_for(days):
        "It waits here for {days} days, or until the server restarts.",
        "Il reste disponible {days} jours, ou jusqu'au redémarrage du serveur.";
    proof_hint():
        "Anyone can check it without this archive: the file says how.",
        "Chacun peut la vérifier sans ce système\u{a0}: le fichier explique comment.";
    file_ready(): "The file is ready.", "Le fichier est prêt.";
    download_named(name): "Download {name}", "Télécharger {name}";
    file_dropped():
        "This file was dropped, because it was old or because of a disposal. Ask for it again.",
        "Ce fichier a été supprimé, en raison de son âge ou d'une élimination. Demandez-le à nouveau.";
    progress(): "Progress", "Avancement";
    reload(): "Reload this page to see how far it is.", "Rechargez cette page pour voir l'avancement.";
}
