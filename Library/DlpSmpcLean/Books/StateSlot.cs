#nullable enable
using System;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using DlpSmpc;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace DlpSmpcLean;

/// <summary>Text under keys that outlives the process.</summary>
internal interface IStateStore
{
    IEnumerable<string> Keys { get; }

    /// <summary>The text under a key, or null if there is no such key.</summary>
    string? Read(string key);

    /// <summary>Stores the text before it returns, or throws.</summary>
    void Write(string key, string text);
}

/// <summary>One saved document, with a version, an owner and a checksum. One that can't be trusted stops the run and is left as it is.</summary>
internal sealed class StateSlot
{
    private const int Version = 1;

    private readonly IStateStore _store;
    private readonly string _owner;

    /// <summary>Creates a slot.</summary>
    /// <param name="store">Where it is kept.</param>
    /// <param name="key">Its key there.</param>
    /// <param name="owner">Everything that must be the same for the document to mean the same.</param>
    public StateSlot(IStateStore store, string key, string owner) => (_store, Key, _owner) = (store, key, owner);

    public string Key { get; }

    public static bool IsKeyCharacter(char letter) => (char.IsAscii(letter) && char.IsLetterOrDigit(letter)) || letter is '-' or '_';

    /// <summary>Text as one part of an object store key.</summary>
    public static string KeyPart(string text) => string.Concat(text.Select(letter => IsKeyCharacter(letter) ? letter : '-'));

    /// <summary>64 bits of FNV-1a, in hex. It guards against accidents, not against tampering.</summary>
    public static string Hash(string text) =>
        text.Aggregate(0xcbf29ce484222325, (hash, letter) => unchecked((hash ^ letter) * 0x100000001b3)).ToString("x16", CultureInfo.InvariantCulture);

    public static T Field<T>(JToken parent, string name) =>
        parent[name] is { } value ? value.ToObject<T>(new JsonSerializer())! : throw new FormatException($"It lacks \"{name}\".");

    /// <summary>Hands the saved state to <paramref name="restore"/>, or returns false if there is none.</summary>
    /// <param name="restore">Takes the state up. It may throw if the state makes no sense.</param>
    /// <param name="remedy">What the user should do about a corrupt document.</param>
    public bool TryLoad(Action<JToken> restore, string remedy)
    {
        if (_store.Read(Key) is not { } text)
        {
            return false;
        }

        string problem;
        try
        {
            using var reader = new JsonTextReader(new StringReader(text)) { DateParseHandling = DateParseHandling.None };
            var document = JObject.Load(reader);
            var version = Field<int>(document, "version");
            if (version > Version)
            {
                problem = $"is in format {version}, from a newer release. Deploy that release again.";
            }
            else if (version < 1 || document["state"] is not { } state ||
                Field<string>(document, "checksum") != Checksum(Field<string>(document, "owner"), state))
            {
                problem = $"is corrupt: its checksum doesn't match. {remedy}";
            }
            else if (Field<string>(document, "owner") != _owner)
            {
                problem = $"is from other settings ({document["owner"]}), not from these ({_owner}). Deploy with those, or move it away.";
            }
            else
            {
                restore(state);
                return true;
            }
        }
        catch (Exception error) when (error is JsonException or FormatException or ArgumentException or InvalidCastException
            or OverflowException or InvalidOperationException or InvalidInputException)
        {
            problem = $"is corrupt: {error.Message} {remedy}";
        }

        throw Stop(problem);
    }

    public void Save(JObject state)
    {
        var document = new JObject { ["version"] = Version, ["owner"] = _owner, ["state"] = state, ["checksum"] = Checksum(_owner, state) };
        _store.Write(Key, document.ToString());
    }

    /// <summary>The error that stops trading over this document.</summary>
    public InvalidInputException Stop(string problem) =>
        new($"Trading is stopped, and the position and the saved state are untouched. The state under the object store key \"{Key}\" {problem}");

    private static string Checksum(string owner, JToken state) => Hash(owner + state.ToString(Formatting.None, Array.Empty<JsonConverter>()));
}
