#nullable enable
using System.Runtime.CompilerServices;

// In source, because the LEAN CLI ignores a project's InternalsVisibleTo items.
[assembly: InternalsVisibleTo("DlpSmpcLean.Tests")]
