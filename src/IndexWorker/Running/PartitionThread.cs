using System.Diagnostics;
using Influence.EventLog;
using Influence.IndexWorker.Leaders;
using Influence.IndexWorker.Standbys;

namespace Influence.IndexWorker.Running;

/// <summary>Steps one partition until its lease ends, waiting out outages. A standby's begins before there is a lease.</summary>
internal sealed class PartitionThread : IDisposable
{
    private static readonly TimeSpan PollWait = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LeavingTime = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestStep = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan FailedFollowerDelay = TimeSpan.FromMinutes(1);

    private readonly WorkerContext _worker;
    private readonly int _number;
    private readonly StandbyContext? _standby;
    private readonly SideSteps? _sideSteps;
    private readonly ManualResetEvent _granted = new(false);
    private readonly CancellationTokenSource _stop = new();
    private readonly CancellationTokenSource _abort = new();
    private readonly Thread _thread;
    private volatile IPartitionLease? _lease;
    private long _steppedAt;

    public PartitionThread(WorkerContext worker, IPartitionLease lease)
    {
        _worker = worker;
        _number = lease.Partition;
        _lease = lease;
        _thread = Start();
    }

    /// <summary>Follows a partition that another worker owns, until <see cref="Grant"/>.</summary>
    public PartitionThread(WorkerContext worker, int number, StandbyContext standby)
    {
        _sideSteps = new SideSteps(worker.Schedule);
        _worker = worker with { Schedule = _sideSteps.Schedule };
        _number = number;
        _standby = standby;
        _thread = Start();
    }

    /// <summary>Null while the partition is being taken over.</summary>
    public PartitionTask? Task { get => Volatile.Read(ref field); private set => Volatile.Write(ref field, value); }

    /// <summary>What no retry can mend, such as a full disk. The worker stops with it.</summary>
    public Exception? Failure { get => Volatile.Read(ref field); private set => Volatile.Write(ref field, value); }

    /// <summary>Whether it has caught up once, and is not waiting for the log or the registry now.</summary>
    public bool IsWorking =>
        Task is { RecoveredWhatItCan: true, AnyGraphWaits: false }
        && Stopwatch.GetElapsedTime(Volatile.Read(ref _steppedAt)) < LongestStep;

    /// <summary>Whether following has failed in a way that is no outage. It is tried again now and then.</summary>
    public bool FailsToFollow { get => Volatile.Read(ref field); private set => Volatile.Write(ref field, value); }

    /// <summary>Makes a follower the partition's owner.</summary>
    public void Grant(IPartitionLease lease)
    {
        _sideSteps!.End();
        _lease = lease;
        _granted.Set();
    }

    /// <summary>Begins to leave, so that several partitions can do so side by side.</summary>
    public void Stop()
    {
        if (!_stop.IsCancellationRequested)
            _abort.CancelAfter(LeavingTime);
        _stop.Cancel();
    }

    public void Dispose()
    {
        Stop();
        _thread.Join();
        _sideSteps?.End();
        _granted.Dispose();
        _stop.Dispose();
        _abort.Dispose();
    }

    private Thread Start()
    {
        var thread = new Thread(Run) { IsBackground = true, Name = $"partition {_number}" };
        thread.Start();
        return thread;
    }

    private void Run()
    {
        try
        {
            while (!_stop.IsCancellationRequested)
                Attempt(_lease is null ? FollowAndOwn : Own);
        }
        catch (Exception cause) when (cause is FencedException or OperationCanceledException)
        {
            // The partition is another worker's now, and that one does whatever is left.
        }
        catch (Exception cause)
        {
            Failure = cause;
        }
    }

    private void Own() => WithTask(standby: null, Lead);

    /// <summary>Nothing that goes wrong with another worker's partition may stop this worker.</summary>
    private void FollowAndOwn()
    {
        bool following = true;
        try
        {
            WithTask(_standby, task =>
            {
                Follow(task);
                following = false;
                Lead(task);
            });
        }
        catch (Exception cause) when (following && !_stop.IsCancellationRequested && !IsPassing(cause))
        {
            FailsToFollow = true;
            _worker.Logger.CannotFollow(_number, cause.Message, cause is LogException ? null : cause);
            Pause(FailedFollowerDelay);
        }
    }

    private void WithTask(StandbyContext? standby, Action<PartitionTask> use)
    {
        using var work = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        using var task = new PartitionTask(_worker, _number, work.Token, standby);
        try
        {
            Task = task;
            use(task);
        }
        finally
        {
            Task = null;
            work.Cancel();
        }
    }

    private void Follow(PartitionTask task)
    {
        FailsToFollow = false;
        while (_lease is null && !_stop.IsCancellationRequested)
        {
            if (!_standby!.Paused)
            {
                Attempt(() => task.Step(PollWait), retryHere: true);
                continue;
            }

            // The graphs that are restoring meanwhile may need the memory.
            task.Follower!.Graphs.Evict();
            Pause(PollWait);
        }
    }

    private void Lead(PartitionTask task)
    {
        if (!Promote(task))
            return;
        _worker.Logger.TookOver(_number, task.End - task.Folded);
        while (!_stop.IsCancellationRequested)
            Attempt(() => Step(task), retryHere: true);
        task.Leave();
    }

    /// <summary>
    /// For as long as the last owner cannot be fenced, the graphs restore and follow. Returns false if that was in vain.
    /// </summary>
    private bool Promote(PartitionTask task)
    {
        bool? promoted = null;
        while (promoted is null && !_stop.IsCancellationRequested)
        {
            Attempt(() => promoted = task.TryPromote(_lease!, _abort.Token), retryHere: true);
            if (promoted is null)
                Attempt(() => task.Step(PollWait), retryHere: true);
        }

        return promoted == true;
    }

    private void Step(PartitionTask task)
    {
        task.Step(PollWait);
        Volatile.Write(ref _steppedAt, Stopwatch.GetTimestamp());
    }

    /// <summary>Only a new takeover finds the graphs that lost history halts, or that another owner's rescue changes.</summary>
    private static bool NeedsNewTakeover(LogException fault) =>
        fault is HistoryMissingException or LogTruncatedException or OvertakenException;

    private static bool IsPassing(Exception cause) =>
        cause is LogException fault && (fault is LogUnavailableException || NeedsNewTakeover(fault));

    /// <param name="retryHere">Whether the partition's task is to go on afterwards.</param>
    private void Attempt(Action action, bool retryHere = false)
    {
        try
        {
            action();
        }
        catch (OperationCanceledException) when (retryHere && _stop.IsCancellationRequested)
        {
            // Leaving comes next.
        }
        catch (LogException outage) when (outage is LogUnavailableException || (!retryHere && NeedsNewTakeover(outage)))
        {
            _worker.Logger.PartitionWaits(_number, outage.Message);
            Pause(RetryDelay);
        }
    }

    /// <summary>A follower stops waiting when it gets the lease.</summary>
    private void Pause(TimeSpan time)
    {
        if (_lease is null)
            WaitHandle.WaitAny([_stop.Token.WaitHandle, _granted], time);
        else
            _stop.Token.WaitHandle.WaitOne(time < RetryDelay ? time : RetryDelay);
    }
}
