//! Signing in, and a person's own account.

texts! {
    password(): "Password", "Mot de passe";
    sign_in(): "Sign in", "Se connecter";
    no_administrator_yet():
        "There is no administrator yet. Open the link that the server printed when it started.",
        "Il n'y a pas encore d'administrateur. Ouvrez le lien que le serveur a affiché à son démarrage.";
    lost_password():
        "If you have lost your password, ask an administrator for a new link.",
        "Si vous avez perdu votre mot de passe, demandez un nouveau lien à un administrateur.";
    too_many_attempts(seconds):
        "Too many attempts. Try again in {seconds} seconds.",
        "Trop de tentatives. Réessayez dans {seconds} secondes.";
    wrong_password():
        "The name or the password is wrong, or the account is disabled.",
        "Le nom ou le mot de passe est erroné, ou le compte est désactivé.";
    account_name(): "Account name", "Nom du compte";
    new_password(): "New password", "Nouveau mot de passe";
    password_hint(least):
        "At least {least} characters. A few unrelated words make a good one.",
        "Au moins {least} caractères. Quelques mots sans rapport entre eux en font un bon.";
    password_again(): "The same again", "Le même, à nouveau";
    passwords_differ():
        "The two passwords differ. Type them again.",
        "Les deux mots de passe diffèrent. Saisissez-les à nouveau.";
    name_hint():
        "Such as marie.durand. The logbook will name the person by it.",
        "Par exemple marie.durand. Le journal désignera la personne par ce nom.";
    create_account(): "Create the account", "Créer le compte";
    welcome(): "Welcome", "Bienvenue";
    welcome_lead():
        "Create the first administrator, who can then invite colleagues.",
        "Créez le premier administrateur, qui pourra ensuite inviter ses collègues.";
    choose_password(): "Choose your password", "Choisissez votre mot de passe";
    your_account_is(name): "The name of your account is {name}.", "Le nom de votre compte est {name}.";
    tenant(): "Tenant", "Tenant";
    current_password(): "Current password", "Mot de passe actuel";
    change_password(): "Change the password", "Changer le mot de passe";
    sign_out_everywhere(): "Sign out everywhere", "Fermer toutes les sessions";
    rights(): "Rights", "Droits";
    sessions_hint():
        "If you left a session open on another computer, end them all.",
        "Si une session est restée ouverte sur un autre poste, fermez-les toutes.";
}
