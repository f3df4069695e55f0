using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using DlpSmpc;

namespace DlpSmpcResearch;

/// <summary>Saves settings in the "parameters" object of a LEAN project's config.json, and keeps all else that the file holds.</summary>
internal static class LeanParameters
{
    private const int MaxBytes = 1 << 20;
    private const string Key = "parameters";

    /// <summary>The file that a name stands for: config.json within a folder, and a link's target, so that the link survives.</summary>
    public static string Locate(string path)
    {
        path = Directory.Exists(path) || Path.EndsInDirectorySeparator(path) ? Path.Combine(path, "config.json") : path;
        return Guard(path, () => new FileInfo(path).LinkTarget is null ? path : File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path);
    }

    /// <summary>Throws if the file exists and can't be updated without loss.</summary>
    public static void Check(string path) => Guard(path, () => Read(path).ToJsonString());

    /// <summary>
    /// Writes the named settings and all that differ from the defaults. Any other setting that the file has is kept, even
    /// though LEAN will then trade something else than was tuned: the warnings returned name each one.
    /// </summary>
    public static List<string> Save(string path, ControllerSettings settings, IEnumerable<string> names) => Guard(path, () =>
    {
        var config = Read(path);
        var parameters = config[Key] ??= new JsonObject();
        HashSet<string> chosen = [.. names, .. SettingsText.Format(settings).Keys];
        string[] unused = settings.Policy == WeightPolicy.Constant ? ["gamma", "horizon", "window"] : ["weight"];
        List<string> warnings = [];
        foreach (var field in SettingsText.Fields.Where(field => !unused.Contains(field.Name)))
        {
            var old = parameters[field.Name];
            if (chosen.Contains(field.Name) || (field.Name == "policy" && old is not null))
            {
                parameters[field.Name] = field.Write(settings);
            }
            else if (old is not null && !Agrees(field, old.ToString(), settings))
            {
                warnings.Add(
                    $"{path} sets {field.Name} to \"{old}\", but the search used {field.Write(settings)}. It was left as it is, so LEAN " +
                    $"won't trade what was tuned. Tune again with --{field.Name}, or remove it from the file.");
            }
        }

        var text = config.ToJsonString(new JsonSerializerOptions
        {
            WriteIndented = true,
            IndentSize = 4,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        });
        UnixFileMode? mode = !OperatingSystem.IsWindows() && File.Exists(path) ? File.GetUnixFileMode(path) : null;
        AtomicFile.Write(path, writer => writer.WriteLine(text));
        if (!OperatingSystem.IsWindows() && mode is not null)
        {
            File.SetUnixFileMode(path, mode.Value);
        }

        return warnings;
    });

    private static bool Agrees(SettingsText.Field field, string text, ControllerSettings settings)
    {
        try
        {
            return field.Write(field.Read(settings, text)) == field.Write(settings);
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    /// <summary>Comments, repeated keys and bytes that aren't UTF-8 are refused, because writing the file back would lose them.</summary>
    private static JsonObject Read(string path)
    {
        if (!File.Exists(path))
        {
            return new JsonObject { ["algorithm-language"] = "CSharp" };
        }

        InvalidInputException.Require(new FileInfo(path).Length <= MaxBytes, $"The size of {path}", "at most 1048576 bytes", new FileInfo(path).Length);
        var text = File.ReadAllText(path, new UTF8Encoding(false, throwOnInvalidBytes: true));
        var root = string.IsNullOrWhiteSpace(text) ? new JsonObject() : JsonNode.Parse(text, null, new() { AllowDuplicateProperties = false });
        return root is JsonObject config && config[Key] is null or JsonObject
            ? config
            : throw new InvalidInputException($"{path} must hold a JSON object whose \"{Key}\", if any, is an object. It was left as it is.");
    }

    private static T Guard<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is JsonException or DecoderFallbackException or InvalidOperationException)
        {
            throw new InvalidInputException($"{path} must be strict JSON in UTF-8, and was left as it is: {error.Message}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Can't update {path}: {error.Message}", error);
        }
    }
}
