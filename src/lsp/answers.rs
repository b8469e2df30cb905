//! What the editing services know, in the protocol's terms.

use super::documents::Reading;
use super::positions::{Positions, width};
use crate::tools::editing::{Offer, Place, Role};
use lsp_types::*;
use std::collections::HashMap;

const COLOURS: [(Role, SemanticTokenType); 8] = [
    (Role::Comment, SemanticTokenType::COMMENT),
    (Role::Number, SemanticTokenType::NUMBER),
    (Role::Text, SemanticTokenType::STRING),
    (Role::Variable, SemanticTokenType::VARIABLE),
    (Role::Procedure, SemanticTokenType::FUNCTION),
    (Role::Primitive, SemanticTokenType::FUNCTION),
    (Role::Keyword, SemanticTokenType::KEYWORD),
    (Role::Operator, SemanticTokenType::OPERATOR),
];

pub fn capabilities() -> ServerCapabilities {
    let triggers = |signs: &str| Some(signs.chars().map(String::from).collect());
    let legend = SemanticTokensLegend {
        token_types: COLOURS.into_iter().map(|(_, colour)| colour).collect(),
        token_modifiers: vec![SemanticTokenModifier::DEFAULT_LIBRARY],
    };
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions { trigger_characters: triggers(":\""), ..Default::default() }),
        signature_help_provider: Some(SignatureHelpOptions { trigger_characters: triggers(" "), ..Default::default() }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(rename)),
        semantic_tokens_provider: Some(SemanticTokensOptions { legend, full, ..Default::default() }.into()),
        ..Default::default()
    }
}

impl Reading {
    pub fn positions(&self) -> Positions<'_> {
        Positions::of(&self.analysis.file().source.text)
    }

    /// Places in built-in files are left out.
    pub fn locations(&self, places: &[Place]) -> Vec<Location> {
        let mut files: Vec<_> = self.analysis.files.iter().map(|file| Positions::of(&file.source.text)).collect();
        let locate = |Place { file, range }: &Place| {
            Some(Location::new(self.addresses[*file].clone()?, files[*file].range(range)))
        };
        places.iter().filter_map(locate).collect()
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut positions = self.positions();
        let findings = self.analysis.findings(self.rival).into_iter();
        let diagnostics = findings.map(|(range, finding)| Diagnostic {
            range: positions.range(&range),
            severity: Some(if finding.is_certain() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
            source: Some("powerlogo".into()),
            message: finding.message,
            ..Default::default()
        });
        diagnostics.collect()
    }

    /// Help is laid out in lines, which Markdown keeps only in a block of code.
    pub fn hover(&self, at: usize, takes_markdown: bool) -> Option<Hover> {
        let (range, help) = self.analysis.help(at)?;
        let contents = match takes_markdown {
            true => MarkupContent { kind: MarkupKind::Markdown, value: format!("```text\n{help}\n```") },
            false => MarkupContent { kind: MarkupKind::PlainText, value: help },
        };
        Some(Hover { contents: HoverContents::Markup(contents), range: Some(self.positions().range(&range)) })
    }

    pub fn completions(&self, at: usize) -> CompletionResponse {
        let (typed, offers) = self.analysis.completions(at);
        let typed = self.positions().range(&typed);
        let item = |(rank, Offer { name, role, detail, summary }): (usize, Offer)| CompletionItem {
            kind: Some(if role == Role::Variable {
                CompletionItemKind::VARIABLE
            } else {
                CompletionItemKind::FUNCTION
            }),
            detail: (!detail.is_empty()).then_some(detail),
            documentation: (!summary.is_empty()).then_some(Documentation::String(summary)),
            sort_text: Some(format!("{rank:06}")),
            text_edit: Some(TextEdit::new(typed, name.clone()).into()),
            label: name,
            ..Default::default()
        };
        CompletionResponse::Array(offers.into_iter().enumerate().map(item).collect())
    }

    pub fn signature(&self, at: usize) -> Option<SignatureHelp> {
        let call = self.analysis.signature(at)?;
        let (mut label, mut parameters, active_parameter) = (call.name, Vec::new(), Some(call.active as u32));
        let mut end = width(&label);
        for input in &call.inputs {
            let start = end + 1;
            end = start + width(input);
            label.extend([" ", input]);
            parameters
                .push(ParameterInformation { label: ParameterLabel::LabelOffsets([start, end]), documentation: None });
        }
        let documentation = (!call.summary.is_empty()).then_some(Documentation::String(call.summary));
        let signature = SignatureInformation { label, documentation, parameters: Some(parameters), active_parameter };
        Some(SignatureHelp { signatures: vec![signature], active_signature: Some(0), active_parameter })
    }

    pub fn references(&self, at: usize, with_definitions: bool) -> Vec<Location> {
        let mut places = self.analysis.references(at);
        if !with_definitions {
            let definitions = self.analysis.definitions(at);
            places.retain(|place| !definitions.contains(place));
        }
        self.locations(&places)
    }

    /// A pair of brackets, or this file's mentions of a name.
    pub fn highlights(&self, at: usize) -> Vec<DocumentHighlight> {
        let mentions = || self.analysis.references(at).into_iter().filter(|place| place.file == 0);
        let pair = self.analysis.file().matching_bracket(at);
        let ranges = pair.map_or_else(|| mentions().map(|place| place.range).collect(), Vec::from);
        let mut positions = self.positions();
        ranges.iter().map(|range| DocumentHighlight { range: positions.range(range), kind: None }).collect()
    }

    #[expect(deprecated, reason = "the protocol's type has a deprecated field, which must be filled")]
    pub fn outline(&self) -> DocumentSymbolResponse {
        let mut positions = self.positions();
        let symbols = self.analysis.file().procedures.iter().map(|procedure| DocumentSymbol {
            name: if procedure.name.trim().is_empty() { "\"".into() } else { procedure.name.clone() },
            detail: Some(procedure.inputs.join(" ")),
            kind: SymbolKind::FUNCTION,
            range: positions.range(&procedure.range),
            selection_range: positions.range(&procedure.name_range),
            tags: None,
            deprecated: None,
            children: None,
        });
        DocumentSymbolResponse::Nested(symbols.collect())
    }

    pub fn rename(&self, at: usize, name: &str) -> Result<WorkspaceEdit, String> {
        // A person may well type the colon or the quote, which is in the text already.
        let name = name.strip_prefix([':', '"']).unwrap_or(name);
        let places = self.analysis.rename(at, name)?;
        if let Some(place) = places.iter().find(|place| self.addresses[place.file].is_none()) {
            return Err(format!("the built-in {} uses this name", self.analysis.files[place.file].source.name));
        }
        let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
        for Location { uri, range } in self.locations(&places) {
            changes.entry(uri).or_default().push(TextEdit::new(range, name.into()));
        }
        Ok(WorkspaceEdit::new(changes))
    }

    /// A span that goes over several lines is a token on each of them.
    pub fn colours(&self) -> SemanticTokens {
        let (file, mut positions) = (self.analysis.file(), self.positions());
        let (mut data, mut last) = (Vec::new(), Position::default());
        for span in &file.spans {
            let Some(colour) = COLOURS.iter().position(|(role, _)| *role == span.role) else { continue };
            let mut at = span.range.start;
            for line in file.source.text[span.range.clone()].split('\n') {
                if !line.is_empty() {
                    let start = positions.range(&(at..at)).start;
                    data.push(SemanticToken {
                        delta_line: start.line - last.line,
                        delta_start: start.character - if start.line == last.line { last.character } else { 0 },
                        length: width(line),
                        token_type: colour as u32,
                        token_modifiers_bitset: (span.role == Role::Primitive).into(),
                    });
                    last = start;
                }
                at += line.len() + 1;
            }
        }
        SemanticTokens { result_id: None, data }
    }
}
