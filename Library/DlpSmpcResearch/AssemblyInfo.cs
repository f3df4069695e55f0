using System.Runtime.CompilerServices;

// In source, because the LEAN CLI ignores a project's InternalsVisibleTo items.
[assembly: InternalsVisibleTo("DlpSmpcCli")]
[assembly: InternalsVisibleTo("DlpSmpcResearch.Tests")]
[assembly: InternalsVisibleTo("DlpSmpcLean.Tests")]
[assembly: InternalsVisibleTo("Cli.Tests")]
[assembly: InternalsVisibleTo("Benchmarks")]
