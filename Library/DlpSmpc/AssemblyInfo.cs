#nullable enable
using System.Runtime.CompilerServices;

// In source, because the LEAN CLI ignores a project's InternalsVisibleTo items.
// DlpSmpcLean is absent on purpose: its assembly name in the cloud is unknown, so it keeps to the public API.
[assembly: InternalsVisibleTo("DlpSmpcResearch")]
[assembly: InternalsVisibleTo("DlpSmpcCli")]
[assembly: InternalsVisibleTo("DlpSmpc.Tests")]
[assembly: InternalsVisibleTo("DlpSmpcResearch.Tests")]
[assembly: InternalsVisibleTo("Benchmarks")]
