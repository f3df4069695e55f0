using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace DlpSmpcResearch;

/// <summary>Shares work of uneven size among threads.</summary>
internal static class Workers
{
    /// <summary>Hands out the items one at a time, in order, and lets a failure through as itself.</summary>
    public static void ForEach<T>(IEnumerable<T> items, int threads, Action<T> work, CancellationToken cancellation)
    {
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
            Parallel.ForEach(Partitioner.Create(items, EnumerablePartitionerOptions.NoBuffering), options, work);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }
}
