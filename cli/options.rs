//! The options of a query as flags. The library defines and parses them.

use anyhow::Context;
use clap::{Arg, ArgAction, ArgMatches, Command, builder::PossibleValuesParser, value_parser};
use std::{
    marker::PhantomData,
    path::{Path, PathBuf},
};
use wayword_answer::{Kind, Options, Question, Service, Spec, specs};
use wayword_engine::{Atlas, Engine, Error};
use wayword_jobs::log;

/// The arguments of a subcommand that asks a service.
pub trait Asks {
    const SERVICE: Service;
}

/// The flags of one service, as they were given.
pub struct QueryFlags<A> {
    matches: ArgMatches,
    asker: PhantomData<A>,
}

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

impl<A: Asks> clap::Args for QueryFlags<A> {
    fn augment_args(command: Command) -> Command {
        command.args(specs(Some(A::SERVICE)).map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<A> clap::FromArgMatches for QueryFlags<A> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self { matches: matches.clone(), asker: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl<A: Asks> QueryFlags<A> {
    fn file(&self, spec: &Spec) -> Option<&Path> {
        self.matches.get_one::<PathBuf>(spec.name).map(PathBuf::as_path)
    }

    /// The files that the flags name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        specs(Some(A::SERVICE)).filter(|spec| spec.kind == Kind::File).filter_map(|spec| self.file(spec))
    }

    fn values(&self, spec: &Spec) -> anyhow::Result<Vec<String>> {
        Ok(match spec.kind {
            Kind::Flag => vec![self.matches.get_flag(spec.name).to_string()],
            Kind::File => {
                let wanted = format!("the text that --{} takes; give a text file", spec.name);
                Vec::from_iter(self.file(spec).map(|path| wayword_preprocess::read_text(path, &wanted)).transpose()?)
            }
            _ => self.matches.get_many::<String>(spec.name).into_iter().flatten().cloned().collect(),
        })
    }

    pub fn question(&self, atlas: &Atlas) -> anyhow::Result<Question> {
        let mut pairs = Vec::new();
        for spec in specs(Some(A::SERVICE)) {
            pairs.extend(self.values(spec)?.into_iter().map(|value| (format!("--{}", spec.name), value)));
        }
        let question = match Question::new(atlas, Options::parse(A::SERVICE, pairs)?, atlas.now()) {
            Err(fault @ Error::Grammar { .. }) => {
                let path = self.matches.get_one::<PathBuf>("grammar").cloned().unwrap_or_default();
                return Err(fault).context(path.display().to_string());
            }
            question => question?,
        };
        // A route's answer has its own warnings, and a batch's rows may have their own times.
        if matches!(A::SERVICE, Service::Matrix | Service::Reach)
            || A::SERVICE == Service::Batch && question.when.is_some()
        {
            question.warnings(&atlas.view()).iter().for_each(|warning| log(format_args!("warning: {warning}")));
        }
        Ok(question)
    }
}
