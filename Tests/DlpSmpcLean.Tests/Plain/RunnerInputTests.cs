using DlpSmpc;
using DlpSmpcResearch;

namespace DlpSmpcLean.Tests;

/// <summary>What `--engine lean` says before, or instead of, a result.</summary>
public class RunnerInputTests
{
    [Test]
    public void NoEngine_SaysHowToGetOne()
    {
        using var empty = new TempFolder();

        Assert.That(
            () => LeanInstall.Find(_ => empty.Root),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("github.com/QuantConnect/Lean").And.Message.Contains("LEAN_HOME"));
    }

    [TestCase(2020, 3, 1, "solver=annealing", "solver must be global or lbfgsb")]
    [TestCase(1880, 3, 1, "", "from 1900 to yesterday")]
    [TestCase(2190, 3, 1, "", "from 1900 to yesterday")]
    [TestCase(2020, 3, 1e13, "", "prices from 1e-12 to 1e12")]
    [TestCase(2020, LeanEngine.MaxCloses + 1, 1, "", "at most 200000")]
    public void WhatLeanCannotRun_IsRefusedBeforeItStarts(int year, int count, double price, string options, string message)
    {
        using var empty = new TempFolder();
        var prices = new PriceSeries("x", Enumerable.Range(0, count).Select(i => new DateTime(year, 1, 1).AddMinutes(i)), Enumerable.Repeat(price, count));
        var settings = new SimulationSettings { Controller = EveryOption.Parse(options) };

        Assert.That(
            () => LeanEngine.Run(prices, settings, new LeanInstall(empty.Root, empty.Root), empty.Root, CancellationToken.None),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains(message));
    }

    [Test]
    public void EngineThatLeftNoResults_IsAFailure([Values(0, 134)] int exitCode)
    {
        using var empty = new TempFolder();

        var results = LeanResults.Read(empty["run.json"], exitCode, ["TRACE:: starting", "ERROR:: out of memory"]);

        Assert.That(results.Failure, Does.Contain(exitCode == 0 ? "can't be read" : "out of memory"));
    }
}
