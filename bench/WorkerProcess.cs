using System.Diagnostics;

namespace Influence.Bench;

/// <summary>The tool's worker, as a process of its own.</summary>
internal sealed class WorkerProcess : IDisposable
{
    private readonly Process _process;
    private volatile bool _isWarm;
    private volatile string? _halt;
    private volatile string? _lastNote;

    public WorkerProcess(string address, string[] options, long? heapLimit = null)
    {
        var start = new ProcessStartInfo(TimedProcess.ToolPath, ["worker", "--log", address, .. options]);
        start.RedirectStandardError = true;
        if (heapLimit is { } bytes)
            start.Environment["DOTNET_GCHeapHardLimit"] = $"{bytes:X}";
        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) => Note(line.Data);
        _process.BeginErrorReadLine();
    }

    public bool IsWarm => _isWarm;

    /// <summary>What it said when it ended or a graph halted, or null.</summary>
    public string? Failure => _process.HasExited ? $"It exited with {_process.ExitCode}: {_lastNote}" : _halt;

    /// <summary>The process as it is now.</summary>
    public Process Usage
    {
        get
        {
            _process.Refresh();
            return _process;
        }
    }

    public void Await(Func<bool> condition, int everyMs = 10)
    {
        for (; !condition(); Thread.Sleep(everyMs))
        {
            if (Failure is { } failure)
                throw new InvalidOperationException($"A worker failed. {failure}");
        }
    }

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    private void Note(string? line)
    {
        if (line is null)
            return;
        _lastNote = line;
        _isWarm |= line.Contains("This standby is warm", StringComparison.Ordinal);
        if (line.Contains("is halted", StringComparison.Ordinal)
            || line.Contains("its worker has run out of memory", StringComparison.Ordinal))
        {
            _halt ??= line;
        }
    }
}
