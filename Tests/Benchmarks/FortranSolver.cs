using System.Runtime.InteropServices;
using DlpSmpc;

namespace Benchmarks;

/// <summary>The reference L-BFGS-B 3.0 in the system's liblbfgsb: one start at half the cap, with SciPy's default settings.</summary>
internal sealed class FortranSolver : IPlanSolver
{
    private const int Memory = 10, TextLength = 60, Size = PlanProblem.MaxHorizon;

    private static readonly Setulb? Routine = Load();

    private readonly PeerObjective _objective = new();
    private readonly double[] _weights = new double[Size], _lower = new double[Size], _upper = new double[Size], _gradient = new double[Size];
    private readonly double[] _work = new double[(2 * Memory + 5) * Size + 11 * Memory * Memory + 8 * Memory], _savedReals = new double[29];
    private readonly int[] _integerWork = new int[3 * Size], _savedFlags = new int[4], _savedIntegers = new int[44];
    private readonly byte[] _task = new byte[TextLength], _savedText = new byte[TextLength];

    /// <summary>2 means bounded on both sides.</summary>
    private readonly int[] _boundKinds = [.. Enumerable.Repeat(2, Size)];

    /// <summary>Fortran takes everything by reference, and then the lengths of its two strings. The arrays are pinned, not copied.</summary>
    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate void Setulb(
        in int n, in int m, double[] x, double[] l, double[] u, int[] nbd, ref double f, double[] g, in double factr, in double pgtol,
        double[] wa, int[] iwa, byte[] task, in int iprint, byte[] csave, int[] lsave, int[] isave, double[] dsave, nint taskLength, nint csaveLength);

    public static bool IsInstalled => Routine is not null;

    public SolverResult Solve(in PlanProblem problem, Span<double> weights)
    {
        var routine = Routine ?? throw new DllNotFoundException("liblbfgsb is not installed.");
        var size = problem.Horizon;
        _weights.AsSpan(0, size).Fill(problem.MaxWeight / 2);
        _upper.AsSpan(0, size).Fill(problem.MaxWeight);
        Array.Fill(_task, (byte)' ');
        "START"u8.CopyTo(_task);
        var (loss, evaluations) = (0.0, 0);
        while (true)
        {
            routine(
                size, Memory, _weights, _lower, _upper, _boundKinds, ref loss, _gradient, factr: 1e7, pgtol: 1e-5,
                _work, _integerWork, _task, iprint: -1, _savedText, _savedFlags, _savedIntegers, _savedReals, TextLength, TextLength);
            if (_task.AsSpan().StartsWith("FG"u8))
            {
                loss = _objective.Loss(problem, _weights.AsSpan(0, size), _gradient.AsSpan(0, size));
                evaluations++;
            }
            else if (!_task.AsSpan().StartsWith("NEW_X"u8))
            {
                _weights.AsSpan(0, size).CopyTo(weights);
                return new SolverResult(-loss, _task.AsSpan().StartsWith("CONV"u8) ? SolverExit.Converged : SolverExit.LineSearchFailed, evaluations);
            }
        }
    }

    private static Setulb? Load() =>
        (NativeLibrary.TryLoad("liblbfgsb.so.0", out var library) || NativeLibrary.TryLoad("lbfgsb", typeof(FortranSolver).Assembly, null, out library))
        && NativeLibrary.TryGetExport(library, "setulb_", out var address)
            ? Marshal.GetDelegateForFunctionPointer<Setulb>(address)
            : null;
}
