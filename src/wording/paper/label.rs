//! The names of papers, of their lines and columns, and of those who sign.

use crate::paper::Kind;
use crate::wording::Lang;

fn either(lang: Lang, (english, french): (&'static str, &'static str)) -> &'static str {
    if lang == Lang::French { french } else { english }
}

pub fn title(kind: Kind, lang: Lang) -> &'static str {
    let both = match kind {
        Kind::TransferSlip => ("Transfer slip", "Bordereau de versement"),
        Kind::OutgoingSlip => ("Slip of a transfer to another archive", "Bordereau de transfert"),
        Kind::DisposalRequest => ("Disposal request", "Bordereau d’élimination"),
        Kind::DepositCertificate => ("Certificate of deposit", "Attestation de dépôt"),
        Kind::IntegrityCertificate => ("Certificate of integrity", "Attestation d’intégrité"),
        Kind::DamageReport => ("Report of damage", "Constat de défaut d’intégrité"),
        Kind::DestructionCertificate => {
            ("Certificate of destruction", "Attestation de destruction")
        }
    };
    either(lang, both)
}

#[derive(Clone, Copy)]
pub enum Signer {
    Sender,
    Receiver,
    SendingArchive,
    ReceivingArchive,
    Requester,
    Supervisor,
    Certifier,
}

/// Who signs, and what the signature says.
#[rustfmt::skip]
pub fn signer(signer: Signer, lang: Lang) -> [String; 2] {
    const ARCHIVE: (&str, &str) = ("For the archive service", "Pour le service d’archives");
    let both = match signer {
        Signer::Sender => [
            ("For the submitting agency", "Pour le service versant"),
            ("The head of the transfer hands these archives over.", "Le responsable du versement remet ces archives."),
        ],
        Signer::Receiver => [
            ARCHIVE,
            ("The head of the service takes them into custody.", "Le responsable du service les prend en charge."),
        ],
        Signer::SendingArchive => [
            ("For the transferring archive service", "Pour le service d’archives d’origine"),
            ("The head of the service hands these archives over.", "Le responsable du service remet ces archives."),
        ],
        Signer::ReceivingArchive => [
            ("For the receiving archive service", "Pour le service d’archives destinataire"),
            ("The head of the service takes them into custody.", "Le responsable du service les prend en charge."),
        ],
        Signer::Requester => [
            ("For the requesting agency", "Pour le service demandeur"),
            ("The head of the agency asks for this destruction.", "Le responsable du service demande cette élimination."),
        ],
        Signer::Supervisor => [
            ("Approval of the supervisor", "Visa du contrôle scientifique et technique"),
            (
                "The director of the supervising archives approves it, but for the rows marked as refused.",
                "Le directeur des archives départementales l’autorise, sauf pour les lignes marquées d’un refus.",
            ),
        ],
        Signer::Certifier => [ARCHIVE, ("The head of the service.", "Le responsable du service.")],
    };
    both.map(|it| either(lang, it).to_owned())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Access,
    AgencyHoldings,
    AllHoldings,
    AlsoSpared,
    Approval,
    Author,
    Bytes,
    CustodialHistory,
    DateRange,
    Dates,
    Decision,
    Depth,
    Digest,
    Document,
    Download,
    Ended,
    EntryHash,
    Event,
    FiledUnder,
    Files,
    FilesDamaged,
    FilesRead,
    FinalAction,
    Finding,
    FirstYear,
    Format,
    Hierarchy,
    JournalEntry,
    LastYear,
    ListedOn,
    Nature,
    NoFile,
    Number,
    Object,
    Operation,
    OriginatingAgency,
    PersistentId,
    PhysicalObject,
    PlaceAndDate,
    ProducerId,
    Received,
    ReceivingArchive,
    ReferenceCode,
    Request,
    RequestingAgency,
    Retention,
    Rule,
    Scope,
    SeeBelow,
    Series,
    Signature,
    SignerName,
    Size,
    SomeHoldings,
    SubmittingAgency,
    Summary,
    SystemId,
    Title,
    TransferNumber,
    Unit,
    Usage,
    Volume,
}

pub fn label(label: Label, lang: Lang) -> &'static str {
    use Label::*;
    let both = match label {
        Access => ("Access", "Communicabilité"),
        AgencyHoldings => {
            ("All that the archive holds of this agency", "Tous les fonds de ce service producteur")
        }
        AllHoldings => (
            "All the holdings of this archive space (tenant)",
            "Tous les fonds de cet espace d’archivage (tenant)",
        ),
        AlsoSpared => ("A refusal also spares", "Un refus épargne aussi"),
        Approval => ("Approval", "Visa"),
        Author => ("Author", "Auteur"),
        Bytes => ("Bytes", "Octets"),
        CustodialHistory => ("Custodial history", "Historique de la conservation"),
        DateRange => ("Earliest and latest dates", "Dates extrêmes"),
        Dates => ("Dates", "Dates extrêmes"),
        Decision => ("Supervisor’s decision", "Décision du contrôle"),
        Depth => ("Depth", "Profondeur"),
        Digest => ("SHA-512", "SHA-512"),
        Document => ("This paper", "Ce document"),
        Download => ("Download the table (CSV)", "Télécharger le tableau (CSV)"),
        Ended => ("Ended", "Échéance"),
        EntryHash => ("Hash of that entry (BLAKE3)", "Empreinte de l’entrée (BLAKE3)"),
        Event => ("Event", "Événement"),
        FiledUnder => ("Under", "Classé sous"),
        Files => ("Files", "Fichiers"),
        FilesDamaged => ("Files found damaged", "Fichiers trouvés altérés"),
        FilesRead => ("Files checked", "Fichiers contrôlés"),
        FinalAction => ("Final action", "Sort final"),
        Finding => ("Finding", "Constat"),
        FirstYear => ("First year", "Année de début"),
        Format => ("Format", "Format"),
        Hierarchy => ("Place in the organisation", "Rattachement hiérarchique"),
        JournalEntry => ("Entry in the journal", "Entrée du journal"),
        LastYear => ("Last year", "Année de fin"),
        ListedOn => ("List drawn up on", "Liste arrêtée le"),
        Nature => ("Kind", "Nature"),
        NoFile => ("no file", "aucun fichier"),
        Number => ("No.", "N°"),
        Object => ("Object", "Objet"),
        Operation => ("Operation", "Opération"),
        OriginatingAgency => ("Originating agency", "Service producteur"),
        PersistentId => ("Persistent id", "Identifiant pérenne"),
        PhysicalObject => ("physical object", "objet physique"),
        PlaceAndDate => ("Place and date", "Lieu et date"),
        ProducerId => ("Producer’s id", "Identifiant du producteur"),
        Received => ("Received on", "Reçu le"),
        ReceivingArchive => ("Receiving archive service", "Service d’archives destinataire"),
        ReferenceCode => ("Reference code", "Cote"),
        Request => ("Disposal request", "Bordereau d’élimination"),
        RequestingAgency => ("Requesting agency", "Service demandeur"),
        Retention => ("Retention period", "Durée d’utilité administrative"),
        Rule => ("Rule", "Règle"),
        Scope => ("Scope", "Périmètre"),
        SeeBelow => ("see below", "ci-dessous"),
        Series => ("Series", "Intitulé de la série"),
        Signature => ("Signature and stamp", "Signature et cachet"),
        SignerName => ("Name and position", "Nom et qualité"),
        Size => ("Size", "Taille"),
        SomeHoldings => ("A selection of units", "Une sélection d’unités"),
        SubmittingAgency => ("Submitting agency", "Service versant"),
        Summary => ("Summary", "Description sommaire"),
        SystemId => ("Id", "Id"),
        Title => ("Title", "Intitulé"),
        TransferNumber => ("Transfer number", "Numéro de versement"),
        Unit => ("Unit", "Unité"),
        Usage => ("Usage", "Usage"),
        Volume => ("Volume", "Volume"),
    };
    either(lang, both)
}
