using DlpSmpc;

namespace TestSupport;

/// <summary>Settings that between them move every controller option off its default.</summary>
internal static class EveryOption
{
    public static IReadOnlyList<string> Cases { get; } =
    [
        "",
        "gamma=0.3 horizon=2 window=5 alpha=0.6 cost=0.001",
        "min-return=-0.9 max-return=1.5",
        "policy=constant weight=0.7 cost=0.001",
        "policy=w1 schedule-bars=70",
        "policy=w2 schedule-bars=70",
        "policy=w3 schedule-bars=70",
        "policy=hold",
        "solver=lbfgsb horizon=6",
        "tranches=3 resplit-every=20",
        "relative-risk=true",
        "trade-cost=0.001 cost=0.0005",
        "forecaster=ewma window=6",
        "forecaster=ar fit-window=40 horizon=5",
        "forecaster=garch fit-window=40 horizon=5",
        "forecaster=ar-garch fit-window=40 horizon=4 tranches=2 resplit-every=16 relative-risk=true trade-cost=0.0002",
    ];

    public static Dictionary<string, string> Pairs(string options) =>
        options.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);

    public static ControllerSettings Parse(string options) => SettingsText.Parse(Pairs(options).GetValueOrDefault);
}
