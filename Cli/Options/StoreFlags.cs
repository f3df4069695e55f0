using System.CommandLine;
using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcCli;

/// <summary>The flags that say where a series is stored.</summary>
internal sealed class StoreFlags
{
    private readonly ExampleCommand _command;
    private readonly Flag _name;
    private readonly Flag _folder;
    private readonly Flag _file;
    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace the file if it exists." };

    public StoreFlags(ExampleCommand command, string defaultName)
    {
        _command = command;
        _name = new Flag(command, "name", "name", $"What LEAN calls the series: lower-case letters, digits and hyphens. [default: from {defaultName}]");
        _folder = new Flag(command, "data-folder", "dir", "LEAN's data folder. [default: the nearest lean.json's, else ./Data]");
        _file = new Flag(command, "out", "file", "Write this file, not one in the data folder.");
        command.Add(_overwrite);
    }

    /// <summary>The file to write, which must be new unless --overwrite is given.</summary>
    public string PathFor(ParseResult parsed, string seriesName)
    {
        var (file, name, folder) = (_file.Path(parsed), _name.Text(parsed), _folder.Path(parsed));
        if (file is not null && (name ?? folder) is not null)
        {
            throw new InvalidInputException("--out names the whole path, so it can't go with --name or --data-folder.");
        }

        var path = file
            ?? CanonicalFile.PathOf(folder ?? CanonicalFile.FindDataFolder(Environment.CurrentDirectory), name ?? CanonicalFile.NameFor(seriesName));
        CanonicalFile.RequireWritable(path, parsed.GetValue(_overwrite));
        return path;
    }

    /// <summary>Writes the series, and says what it holds and how to trade it.</summary>
    public void Save(ParseResult parsed, string path, PriceReading reading, Terminal terminal)
    {
        CanonicalFile.Write(path, reading.Series, parsed.GetValue(_overwrite));
        var name = _file.Text(parsed) is null ? Path.GetFileNameWithoutExtension(path) : null;
        if (_command.WantsJson(parsed))
        {
            var json = DataInspectCommand.Json(reading);
            json["path"] = Path.GetFullPath(path);
            json["name"] = name;
            terminal.Json(json);
            return;
        }

        DataInspectCommand.Print(reading, terminal);
        terminal.Line();
        terminal.Line($"Wrote {path}.");
        if (name is not null)
        {
            terminal.Line($"To trade it: lean backtest Algorithms/DlpSmpcAlgorithm --parameter asset {name}");
        }
    }
}
