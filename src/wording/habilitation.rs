//! Why an application was turned away.

use super::{Lang, Worded, Words, words};
use crate::habilitation::Denial;

impl Worded for Denial {
    fn words(&self, lang: Lang) -> Words {
        use Denial::*;
        match self {
            NoCertificate => words!(lang,
                "the connection has no client certificate" => "connect with the certificate and key of your application",
                "la connexion n'a pas de certificat client" => "connectez-vous avec le certificat et la clé de votre application"),
            NoTenant(tenant) => words!(lang,
                "there is no tenant {tenant}" => "correct X-Tenant-Id",
                "il n'y a pas de tenant {tenant}" => "corrigez X-Tenant-Id"),
            UnknownCertificate => words!(lang,
                "the client certificate is bound to no context" => "have it added with `archive certificate add --context`",
                "le certificat client n'est lié à aucun contexte" => "faites-le ajouter avec `archive certificate add --context`"),
            RevokedCertificate => words!(lang,
                "the client certificate is revoked or has expired" => "ask for a new one",
                "le certificat client est révoqué ou a expiré" => "demandez-en un nouveau"),
            NoContext { context } => words!(lang,
                "the context {context} no longer exists" => "have the certificate bound to another",
                "le contexte {context} n'existe plus" => "faites lier le certificat à un autre"),
            InactiveContext { context } => words!(lang,
                "the context {context} is inactive" => "have it activated",
                "le contexte {context} est inactif" => "faites-le activer"),
            TenantNotGranted { context, tenant } => words!(lang,
                "the context {context} has no right on tenant {tenant}" => "correct X-Tenant-Id, or have the tenant added to the context's Permissions",
                "le contexte {context} n'a aucun droit sur le tenant {tenant}" => "corrigez X-Tenant-Id, ou faites ajouter le tenant aux Permissions du contexte"),
            NoIngestContractGranted { context } => words!(lang,
                "the context {context} has no ingest contract on this tenant" => "have one added to the context's Permissions",
                "le contexte {context} n'a aucun contrat d'entrée sur ce tenant" => "faites-en ajouter un aux Permissions du contexte"),
            ContractNotGranted { context, contract } => words!(lang,
                "the context {context} may not use the contract “{contract}” on this tenant" => "name another, or have it added to the context's Permissions",
                "le contexte {context} ne peut pas utiliser le contrat « {contract} » sur ce tenant" => "désignez-en un autre, ou faites-le ajouter aux Permissions du contexte"),
            NotAdminTenant => words!(lang,
                "this route belongs to the administration tenant" => "send X-Tenant-Id: 1",
                "cette route relève du tenant d'administration" => "envoyez X-Tenant-Id: 1"),
            NoPermission { profile, permission } => words!(lang,
                "the security profile {profile} lacks the permission {permission}" => "have it added to the profile's Permissions",
                "le profil de sécurité {profile} n'a pas la permission {permission}" => "faites-la ajouter aux Permissions du profil"),
            NoPerson { permission } => words!(lang,
                "the permission {permission} needs a person's certificate" => "send it in X-Personal-Certificate, as base64 of its DER",
                "la permission {permission} exige le certificat d'une personne" => "envoyez-le dans X-Personal-Certificate, en base64 de son DER"),
            UnknownPerson => words!(lang,
                "the personal certificate is unknown, revoked or expired" => "have a valid one added with `archive certificate add --personal`",
                "le certificat personnel est inconnu, révoqué ou expiré" => "faites-en ajouter un valide avec `archive certificate add --personal`"),
            NoContractNamed => words!(lang,
                "this route needs an access contract" => "name one in X-Access-Contract-Id",
                "cette route exige un contrat d'accès" => "désignez-en un dans X-Access-Contract-Id"),
            UnusableContract { contract } => words!(lang,
                "this tenant has no active access contract “{contract}”" => "correct X-Access-Contract-Id, or have the contract activated",
                "ce tenant n'a pas de contrat d'accès actif « {contract} »" => "corrigez X-Access-Contract-Id, ou faites activer le contrat"),
        }
    }
}
