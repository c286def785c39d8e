namespace Influence.IndexWorker.Standbys;

/// <summary>
/// Runs the steps of a followed partition on threads of its own, so that the worker's own graphs never queue behind them.
/// </summary>
/// <param name="own">Runs the steps once the partition is the worker's own.</param>
internal sealed class SideSteps(Action<Action> own)
{
    /// <summary>One graph's replica and evaluator can then work side by side, and one that crawls holds up no other.</summary>
    private const int MostThreads = 3;

    private static readonly TimeSpan LongestIdle = TimeSpan.FromSeconds(10);

    private readonly object _gate = new();
    private readonly Queue<Action> _waiting = [];
    private int _threads;
    private int _idleThreads;
    private bool _ended;

    public void Schedule(Action step)
    {
        lock (_gate)
        {
            if (_ended)
            {
                own(step);
                return;
            }

            _waiting.Enqueue(step);
            Monitor.Pulse(_gate);
            if (_waiting.Count <= _idleThreads || _threads == MostThreads)
                return;
            _threads++;
        }

        new Thread(Work) { IsBackground = true, Name = "standby" }.UnsafeStart();
    }

    /// <summary>From now on every step runs as the worker's own, also those that wait.</summary>
    public void End()
    {
        lock (_gate)
        {
            _ended = true;
            while (_waiting.TryDequeue(out Action? step))
                own(step);
            Monitor.PulseAll(_gate);
        }
    }

    private void Work()
    {
        while (TryRunNext())
        {
            // A step is held only within that call, so that an idle thread keeps no dropped graph in memory.
        }
    }

    private bool TryRunNext()
    {
        Action? step;
        lock (_gate)
        {
            _idleThreads++;
            for (bool woken = true; _waiting.Count == 0 && woken && !_ended;)
                woken = Monitor.Wait(_gate, LongestIdle);
            _idleThreads--;
            if (!_waiting.TryDequeue(out step))
            {
                _threads--;
                return false;
            }
        }

        step();
        return true;
    }
}
