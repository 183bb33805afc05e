//! The options of a query as flags. The library defines and parses them.

use anyhow::Context;
use clap::{Arg, ArgAction, ArgMatches, builder::PossibleValuesParser, value_parser};
use std::path::{Path, PathBuf};
use wayword_answer::{Kind, Options, Question, Service, Spec, specs};
use wayword_engine::pattern::spaced_filter;
use wayword_engine::{Atlas, Engine, Error};
use wayword_jobs::log;

fn flag(spec: &Spec) -> Arg {
    let flag = Arg::new(spec.name).long(spec.name).help(spec.help).help_heading("Query");
    let flag = if spec.name == "pattern" { flag.short('p') } else { flag };
    let with_value = flag.clone().value_name(spec.placeholder);
    match spec.kind {
        Kind::Flag => flag.action(ArgAction::SetTrue),
        Kind::File => with_value.value_parser(value_parser!(PathBuf)),
        // For help and completions.
        Kind::Engine => with_value.value_parser(PossibleValuesParser::new(Engine::all().map(Engine::name))),
        Kind::Locations => with_value.action(ArgAction::Append).allow_hyphen_values(true),
        kind if kind.repeats() => with_value.action(ArgAction::Append),
        _ => with_value,
    }
}

pub fn flags(service: Service) -> impl Iterator<Item = Arg> {
    specs(Some(service)).map(flag)
}

fn file<'m>(flags: &'m ArgMatches, name: &str) -> Option<&'m Path> {
    flags.get_one::<PathBuf>(name).map(PathBuf::as_path)
}

/// The files that the flags name.
pub fn files(service: Service, flags: &ArgMatches) -> impl Iterator<Item = &Path> {
    specs(Some(service)).filter(|spec| spec.kind == Kind::File).filter_map(|spec| file(flags, spec.name))
}

fn values(flags: &ArgMatches, spec: &Spec) -> anyhow::Result<Vec<String>> {
    Ok(match spec.kind {
        Kind::Flag => vec![flags.get_flag(spec.name).to_string()],
        Kind::File => {
            let wanted = format!("the text that --{} takes; give a text file", spec.name);
            Vec::from_iter(file(flags, spec.name).map(|path| wayword_preprocess::read_text(path, &wanted)).transpose()?)
        }
        _ => flags.get_many::<String>(spec.name).into_iter().flatten().cloned().collect(),
    })
}

pub fn question(service: Service, flags: &ArgMatches, atlas: &Atlas) -> anyhow::Result<Question> {
    let mut pairs = Vec::new();
    for spec in specs(Some(service)) {
        pairs.extend(values(flags, spec)?.into_iter().map(|value| (format!("--{}", spec.name), value)));
    }
    let question = match Question::new(atlas, Options::parse(service, pairs)?, atlas.now()) {
        Err(fault @ Error::Grammar { .. }) => {
            let path = flags.get_one::<PathBuf>("grammar").cloned().unwrap_or_default();
            return Err(fault).context(path.display().to_string());
        }
        question => question?,
    };
    // A route's answer has its own warnings, and a batch's rows may have their own times.
    if matches!(service, Service::Matrix | Service::Reach | Service::Access)
        || service == Service::Batch && question.when.is_some()
    {
        question.warnings(&atlas.view()).iter().for_each(|warning| log(format_args!("warning: {warning}")));
    } else if service == Service::Batch {
        spaced_filter(&atlas.view(), question.pattern.expression())
            .iter()
            .for_each(|warning| log(format_args!("warning: {warning}")));
    }
    Ok(question)
}
