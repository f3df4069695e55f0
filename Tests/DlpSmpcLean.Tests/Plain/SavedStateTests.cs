using System.Text.RegularExpressions;
using DlpSmpc;

namespace DlpSmpcLean.Tests;

public class SavedStateTests
{
    private static readonly ControllerSettings Settings = new() { Window = 3 };
    private ScriptedMarket _market;
    private string _key;

    [SetUp]
    public void SaveABook()
    {
        _market = new ScriptedMarket(RandomWalk.Closes(1, 60)) { Now = 40 };
        _market.Deploy(Settings, inception: 20);
        _key = _market.Keys.Single();
    }

    [Test]
    public void FormatOne_StillLoads()
    {
        // As release 0.1 wrote it. A change that breaks this strands every running deployment.
        _market.Saved.Clear();
        _market.Saved["dlpsmpc/paper/X/book-c5279c501fb766eb.json"] = """
            {
              "version": 1,
              "owner": "dlpsmpc/paper/X daily window=3",
              "state": {
                "inception": "2021-01-21", "lastBar": "2021-02-10", "lastOrdered": "",
                "bars": 21, "lastClose": 138.24654842175545, "solverFailures": 0, "brokenBounds": 0,
                "tranches": [{ "long": 56.320848210854315, "short": 43.49650021232416, "weight": 1.0, "previousWeight": 1.0 }],
                "returns": [0.032054089422888676, 0.005643275595454744, 0.054759020081753595]
              },
              "checksum": "e254d3df50c1d793"
            }
            """;

        var controller = _market.Deploy(Settings).Controller;

        Assert.That((controller.Bars, controller.Current.Book.LongSleeve), Is.EqualTo((21, 56.320848210854315)));
    }

    [Test]
    public void Key_IsOneThatTheObjectStoreTakes() =>
        Assert.That(StateSlot.KeyPart("BRK.B R735QTJ8XC9X|é") + "/" + _key, Does.Match(@"^[A-Za-z0-9/_-]+\.json$"));

    [Test]
    public void AnyCutOrChangedDigit_StopsTrading_AndIsKept()
    {
        var text = _market.Saved[_key];
        var cuts = Enumerable.Range(0, text.Length).Select(length => text[..length]);

        // The 16th and 17th digits of a double can change without changing its value.
        var changes = Regex.Matches(text, @"(?<!\d{13})\d")
            .Select(digit => text.Remove(digit.Index, 1).Insert(digit.Index, digit.Value == "7" ? "3" : "7"));
        foreach (var spoilt in cuts.Concat(changes)
            .Concat(["[]", "null", "{}", """{"version":"x"}""", """{"version":null}""", """{"version":1,"state":3,"checksum":[]}"""]))
        {
            _market.Saved[_key] = spoilt;
            AssertStops(Settings, null, _key);
        }
    }

    [Test]
    public void NewerFormat_StopsTrading_AndIsKept()
    {
        _market.Saved[_key] = """{ "version": 2, "anything": "else" }""";

        AssertStops(Settings, null, "from a newer release");
    }

    [Test]
    public void OtherSettingsUnderThisKey_StopTrading_AndAreKept()
    {
        _market.Saved.Clear();
        _market.Deploy(Settings with { Horizon = 5 }, inception: 20);
        _market.Saved[_key] = _market.Saved.Single().Value;

        AssertStops(Settings, null, "horizon=5");
    }

    [Test]
    public void ChangedSettings_StopTrading_UntilTheOldBookIsDeleted([Values(null, 20, 30)] int? inception)
    {
        AssertStops(Settings with { RiskAversion = 0.2 }, inception, "under other settings");

        _market.Saved.Remove(_key);
        _market.Deploy(Settings with { RiskAversion = 0.2 }, inception);

        Assert.That(_market.Saved.Single().Value, Does.Contain("gamma=0.2"));
    }

    [Test]
    public void OtherInception_StopsTrading() => AssertStops(Settings, 21, "has the inception 2021-01-21");

    [Test]
    public void DrawdownStop_KeepsItsPeakAndItsTrip_UntilResumeChanges()
    {
        DrawdownStop Restart(string resume = null, double limit = 0.2) => new(limit, resume, _market, "dlpsmpc/paper/X");

        using (Assert.EnterMultipleScope())
        {
            Assert.That(Restart().Trips(100), Is.False);
            Assert.That(Restart().Trips(81), Is.False);
            Assert.That(Restart().Trips(79), Is.True);
            Assert.That(Restart(limit: 0).Trips(500), Is.False, "it trips only once");
            Assert.That(Restart(limit: 0).IsTripped, Is.True);
            Assert.That(Restart("1").Trips(79), Is.False, "resuming forgets the peak");
            Assert.That(Restart("1").Trips(60), Is.True);
            Assert.That(Restart("1").IsTripped, Is.True, "a resume that was left in place doesn't clear it again");
        }
    }

    private void AssertStops(ControllerSettings settings, int? inception, string message)
    {
        var saved = _market.Saved.ToArray();

        Assert.That(() => _market.Deploy(settings, inception), Throws.TypeOf<InvalidInputException>().With.Message.Contains(message), _market.Saved[_key]);
        Assert.That(_market.Saved, Is.EqualTo(saved));
    }
}
