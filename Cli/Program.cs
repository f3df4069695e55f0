using DlpSmpcCli;

// The first Ctrl-C asks the command to stop cleanly; a second one ends the process.
using var interrupt = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
};

return App.Run(args, Terminal.ForConsole(interrupt.Token));
