using System.Runtime.InteropServices;
using Influence.Core.Selection;

namespace Influence.Core.Sketches;

/// <summary>
/// The gains of a view for a greedy walk that mostly repeats the last one. Those that the last walk asked for are kept current,
/// and answer again wherever the two walks have chosen the same seeds so far, in whatever order. It is not for an index with
/// sentinels.
/// </summary>
internal sealed class RememberedGains : IGains, ICoverageFollower
{
    private readonly KeptCoverage _order = new();
    private readonly HashSet<int> _inOneWalk = [];
    private Answers _last = new();
    private Answers _current = new();
    private int[] _lastOrder = [];
    private SketchView? _view;
    private int _round;

    public VertexRanking Ranking => _view!.Ranking;

    public long Everything => _view!.SketchCount;

    public long Bytes => _order.Bytes + _last.Bytes + _current.Bytes;

    /// <summary>How many gains have been answered without counting.</summary>
    public long Reused { get; private set; }

    /// <summary>Makes one walk, which starts with <see cref="Reset"/>.</summary>
    public Choice Walk(SketchView view, Func<IGains, Choice> walk)
    {
        _last.MakeRoom(view.Graph.VertexLimit);
        _current.MakeRoom(view.Graph.VertexLimit);
        if (!_order.CatchUp(view, this) || _order.Seeds.Count == 0)
            _last.Clear();
        view.Index.Journal.DroppedRoots.ForEach(_last.Forget);
        _lastOrder = [.. _order.Seeds];
        _view = view;
        Choice choice = walk(this);
        _view = null;
        _order.Truncate(view, _round);
        (_last, _current) = (_current, _last);
        return choice;
    }

    public void Reset()
    {
        _round = 0;
        _inOneWalk.Clear();
        _current.Clear();
    }

    public void Add(int seed)
    {
        _order.Promote(_view!, seed, _round);
        Toggle(seed);
        if (_round < _lastOrder.Length)
            Toggle(_lastOrder[_round]);
        _round++;
    }

    public long Gain(int vertex)
    {
        int? known = _inOneWalk.Count == 0 ? _last.Find(vertex, _round) : null;
        Reused += known is null ? 0 : 1;
        int gain = known ?? _order.GainAt(_view!, vertex, _round);
        _current.Add(vertex, _round, gain);
        return gain;
    }

    public void Release()
    {
        _order.Release();
        _last = new Answers();
        _current = new Answers();
    }

    void ICoverageFollower.MembershipChanged(int vertex, int step, int rank) => _last.Move(vertex, above: -1, upTo: rank, step);

    void ICoverageFollower.RankChanged(int root, ReadOnlySpan<int> members, int before, int after)
    {
        int above = Math.Min(before, after);
        int upTo = Math.Max(before, after);
        int step = Math.Sign(after - before);
        _last.Move(root, above, upTo, step);
        foreach (int member in members)
            _last.Move(member, above, upTo, step);
    }

    private void Toggle(int seed)
    {
        if (!_inOneWalk.Remove(seed))
            _inOneWalk.Add(seed);
    }

    /// <summary>The gains of one walk, chained by vertex.</summary>
    private sealed class Answers
    {
        private readonly SketchSet _isAsked = new();
        private readonly Dictionary<int, int> _latest = [];
        private readonly List<(int Round, int Gain, int Earlier)> _answers = [default];

        public long Bytes => _isAsked.Bytes + (32L * _answers.Capacity);

        public void MakeRoom(int vertexLimit) => _isAsked.Ensure(vertexLimit);

        public void Add(int vertex, int round, int gain)
        {
            ref int latest = ref CollectionsMarshal.GetValueRefOrAddDefault(_latest, vertex, out _);
            _answers.Add((round, gain, latest));
            latest = _answers.Count - 1;
            _isAsked.Add(vertex);
        }

        public int? Find(int vertex, int round)
        {
            for (int place = _latest.GetValueOrDefault(vertex); place != 0; place = _answers[place].Earlier)
            {
                if (_answers[place].Round == round)
                    return _answers[place].Gain;
            }

            return null;
        }

        /// <summary>Changes a vertex's gains in a range of rounds.</summary>
        public void Move(int vertex, int above, int upTo, int step)
        {
            if (!_isAsked.Contains(vertex))
                return;
            Span<(int Round, int Gain, int Earlier)> answers = CollectionsMarshal.AsSpan(_answers);
            for (int place = _latest[vertex]; place != 0; place = answers[place].Earlier)
            {
                if (answers[place].Round > above && answers[place].Round <= upTo)
                    answers[place].Gain += step;
            }
        }

        public void Forget(int vertex)
        {
            if (_latest.Remove(vertex))
                _isAsked.Remove(vertex);
        }

        public void Clear()
        {
            foreach (int vertex in _latest.Keys)
                _isAsked.Remove(vertex);
            _latest.Clear();
            _answers.RemoveRange(1, _answers.Count - 1);
        }
    }
}
