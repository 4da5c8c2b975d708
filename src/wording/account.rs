//! The accounts of the console.

use super::{Lang, Worded, Words, say, words};
use crate::accounts::{INVITATION_DAYS, Status};
use crate::model::account::{Account, Fault, Role};

impl Worded for Fault {
    fn words(&self, lang: Lang) -> Words {
        match self {
            Fault::BadName { name } => words!(lang,
                "“{name}” cannot name an account" => "use up to 64 letters with no accents, digits and . _ - @, as in marie.durand",
                "« {name} » ne peut pas nommer un compte" => "utilisez jusqu'à 64 lettres sans accent, chiffres et . _ - @, comme dans marie.durand"),
            Fault::Unknown { name } => words!(lang,
                "there is no account “{name}”" => "see `archive user list`",
                "il n'y a pas de compte « {name} »" => "voyez `archive user list`"),
            Fault::NameTaken { name } => words!(lang,
                "there is already an account “{name}”" => "choose another name, or reset that account",
                "il existe déjà un compte « {name} »" => "choisissez un autre nom, ou réinitialisez ce compte"),
            Fault::LastAdministrator { name } => words!(lang,
                "“{name}” is the last administrator" => "make someone else an administrator first",
                "« {name} » est le dernier compte administrateur" => "donnez d'abord ce rôle à quelqu'un d'autre"),
            Fault::PasswordLength { least, most } => words!(lang,
                "a password has {least} to {most} characters" => "a few unrelated words make a good one",
                "un mot de passe compte de {least} à {most} caractères" => "quelques mots sans rapport entre eux en font un bon"),
            Fault::GuessablePassword => words!(lang,
                "this password is too easy to guess" => "use neither the account's name nor a few repeated characters",
                "ce mot de passe est trop facile à deviner" => "n'utilisez ni le nom du compte, ni quelques caractères répétés"),
            Fault::DeadLink => words!(lang,
                "this link has been used, or has lapsed" => "sign in, or ask an administrator for a new link",
                "ce lien a déjà servi, ou a expiré" => "connectez-vous, ou demandez un nouveau lien à un administrateur"),
            Fault::UnreadablePasswords { path } => words!(lang,
                "{path} is damaged" => "put back its backup, or remove it and reset the accounts",
                "{path} est endommagé" => "remettez sa sauvegarde, ou supprimez-le et réinitialisez les comptes"),
        }
    }
}

pub fn role(role: Role, lang: Lang) -> String {
    match role {
        Role::Reader => say!(lang, "Reader", "Lecteur"),
        Role::Archivist => say!(lang, "Archivist", "Archiviste"),
        Role::Administrator => say!(lang, "Administrator", "Administrateur"),
    }
}

pub fn status(status: Status, lang: Lang) -> String {
    match status {
        Status::Disabled => say!(lang, "Disabled", "Désactivé"),
        Status::Active => say!(lang, "Active", "Actif"),
        Status::Invited => say!(lang, "Invited", "Invité"),
        Status::NoPassword => say!(lang, "No password", "Sans mot de passe"),
    }
}

pub fn summary(account: &Account, lang: Lang) -> String {
    let Account { name, tenant, contract, is_active, .. } = account;
    let role = role(account.role, lang).to_lowercase();
    let parts = [
        Some(say!(
            lang,
            "OK {name}: {role}, tenant {tenant}",
            "OK {name} : {role}, tenant {tenant}"
        )),
        contract.as_ref().map(|it| say!(lang, "contract {it}", "contrat {it}")),
        (!is_active).then(|| say!(lang, "disabled", "désactivé")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

pub fn invitation(link: &str, lang: Lang) -> String {
    say!(
        lang,
        "This link sets the password, once and within {INVITATION_DAYS} days: {link}",
        "Ce lien permet de choisir le mot de passe, une fois et sous {INVITATION_DAYS} jours : {link}"
    )
}

pub fn console_at(url: &str, lang: Lang) -> String {
    say!(lang, "The console is at {url}", "La console est à l'adresse {url}")
}

pub fn first_administrator(link: &str, lang: Lang) -> String {
    say!(
        lang,
        "To create the first administrator, open this link, which works once: {link}",
        "Pour créer le premier administrateur, ouvrez ce lien, qui ne sert qu'une fois : {link}"
    )
}

#[rustfmt::skip]
pub(super) const SUBJECTS: &[(&str, &str, &str)] = &[
    ("ACCOUNT_CREATION", "Creation of an account", "Création d'un compte"),
    ("ACCOUNT_UPDATE", "Change of an account's rights", "Modification des droits d'un compte"),
    ("ACCOUNT_DISABLING", "Disabling of an account", "Désactivation d'un compte"),
    ("ACCOUNT_ENABLING", "Enabling of an account", "Réactivation d'un compte"),
    ("ACCOUNT_SIGN_OUT", "End of an account's sessions", "Fin des sessions d'un compte"),
    ("ACCOUNT_RESET", "Reset of an account", "Réinitialisation d'un compte"),
    ("ACCOUNT_PASSWORD", "Choice of a password", "Choix d'un mot de passe"),
];
