using SetEst.Estimator.Methods;
using SetEst.Estimator.Numerics;
using SetEst.Estimator.Sets;
using SetEst.Estimator.Tests.Sets;
using static SetEst.Estimator.Tests.Sets.KnownSet;

namespace SetEst.Estimator.Tests.Methods;

public class SetEstimatorTests
{
    private static readonly MethodBudget Smallest = new() { Generators = 3, Constraints = 0, LinearParts = 1, Members = 1 };

    private readonly SetAlgebra judge = new(3, 256, 256);

    public static TheoryData<EstimationMethod> Methods => [.. Enum.GetValues<EstimationMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void StatesWithNoiseAtItsVeryEdgeStayEnclosedUnderAnyBudget(EstimationMethod method)
    {
        MethodBudget[] budgets = [new(), new() { Pivots = 0 }, new() { Pivots = 1 }, Smallest, Smallest with { Pivots = 0 }];
        var model = new TangledModel();
        ModelFunction advance = ModelFunction.ForTransition(model, 3, 2), observe = ModelFunction.ForObservation(model, 3, 2);
        for (int seed = 0; seed < 15; seed++)
        {
            var random = new Random(seed);
            var estimator = SetEstimator.Create(method, 3, 2, 2, budgets[seed % budgets.Length]);
            KnownSet start = Shrunk(Draw(random, 3, 5, 1), 0.15), noise = Shrunk(Draw(random, 2, 4, 1), 0.03);
            KnownSet error = Shrunk(Draw(random, 2, 4, 1), 0.1);
            double[] state = start.Member(random), outputs = new double[2];
            ConstrainedZonotope allowed = Roomy(2);
            estimator.Reset(start.Set);
            for (int step = 0; step < 8; step++)
            {
                advance.Evaluate([.. state, .. noise.Member(random)], state);
                Assert.Equal(StepResult.Done, estimator.Propagate(model, noise.Set));
                Assert.True(judge.Contains(estimator.Set, state));

                observe.Evaluate(state, outputs);
                judge.Map([-1, 0, 0, -1], error.Set, allowed);
                judge.Sum(allowed, ConstrainedZonotope.From(Add(outputs, error.Member(random)), [[], []]), allowed);
                estimator.Update(model, allowed);
                Assert.True(judge.Contains(estimator.Set, state));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheImageOfEveryMemberIsKept(EstimationMethod method)
    {
        var random = new Random(1);
        var model = new TangledModel();
        var advance = ModelFunction.ForTransition(model, 3, 2);
        var estimator = SetEstimator.Create(method, 3, 2, 0);
        double[] image = new double[3];
        for (int trial = 0; trial < 12; trial++)
        {
            KnownSet start = Shrunk(Draw(random, 3, 5, trial % 3), Math.Pow(10, -(trial % 4))),
                noise = Shrunk(Draw(random, 2, 2, 0), 0.001);
            estimator.Reset(start.Set);
            estimator.Propagate(model, noise.Set);
            for (int sample = 0; sample < 25; sample++)
            {
                advance.Evaluate([.. start.Member(random), .. noise.Member(random)], image);
                Assert.True(judge.Contains(estimator.Set, image));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void LinearSystemsAreExactWhileTheBudgetLasts(EstimationMethod method)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            int n = 2 + (seed % 2);
            double[][] a = Rows(random, n, n + 2), c = Rows(random, 1, n);
            var model = new LinearModel(a, c);
            var estimator = SetEstimator.Create(method, n, 2, 1);
            KnownSet start = Draw(random, n, 4, 1), noise = Draw(random, 2, 2 + (seed % 2), seed % 2);
            ConstrainedZonotope exact = Roomy(n), pushed = Roomy(n);
            judge.Convert(start.Set, exact);
            judge.Map(Flatten([.. a.Select(row => row[n..])]), noise.Set, pushed);
            double[] state = start.Member(random);
            estimator.Reset(start.Set);
            for (int step = 0; step < 4; step++)
            {
                state = Times(a, [.. state, .. noise.Member(random)]);
                var allowed = ConstrainedZonotope.FromBox(new Interval(-0.1, 0.4) + Dot(c[0], state));
                estimator.Propagate(model, noise.Set);
                estimator.Update(model, allowed);
                judge.Map(Flatten([.. a.Select(row => row[..n])]), exact, exact);
                judge.Sum(exact, pushed, exact);
                judge.Intersect(exact, c[0], allowed, exact);
                Assert.All(
                    Rows(random, 5, n), way => Assert.Equal(judge.Support(exact, way), judge.Support(estimator.Set, way), 1e-8));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void APoleIsReportedAndLeavesNoSet(EstimationMethod method)
    {
        var estimator = SetEstimator.Create(method, 1, 0, 1);
        Assert.Throws<InvalidOperationException>(() => estimator.Propagate(new PoleModel()));
        estimator.Reset(ConstrainedZonotope.FromBox(new Interval(-1, 2)));
        Assert.Equal(StepResult.OutsideDomain, estimator.Propagate(new PoleModel()));
        Assert.Equal(StepResult.OutsideDomain, estimator.Update(new PoleModel(), ConstrainedZonotope.FromBox(1)));
        Assert.Throws<InvalidOperationException>(() => estimator.Set);
        estimator.Reset(ConstrainedZonotope.FromBox(new Interval(1, 2)));
        Assert.Equal(StepResult.Done, estimator.Propagate(new PoleModel()));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnOutputWithNoBoundedSlopeIsSkippedUnlessTheModelBoundsIt(EstimationMethod method)
    {
        var estimator = SetEstimator.Create(method, 1, 0, 1);
        estimator.Reset(ConstrainedZonotope.FromBox(new Interval(-1, 2)));
        StepResult expected = method == EstimationMethod.DCz ? StepResult.Contradiction : StepResult.OutputSkipped;
        Assert.Equal(expected, estimator.Update(new PoleModel(), ConstrainedZonotope.FromBox(5)));
        estimator.Reset(ConstrainedZonotope.FromBox(new Interval(1, 2)));
        Assert.Equal(StepResult.Contradiction, estimator.Update(new PoleModel(), ConstrainedZonotope.FromBox(5)));
        Assert.False(estimator.HasSet);
    }

    [Fact]
    public void ExactRemaindersBeatTheCornerBound()
    {
        // The corner bound's tangents at the two ends meet above the middle; the exact remainder sees the peak itself.
        Assert.Equal(Math.Sin(1) + (Math.Cos(1) * ((Math.PI / 2) - 1)), Peak(EstimationMethod.DCzCorners), 1e-9);
        Assert.Equal(1, Peak(EstimationMethod.DCz), 1e-9);

        double Peak(EstimationMethod method)
        {
            var estimator = SetEstimator.Create(method, 1, 0, 0);
            estimator.Reset(ConstrainedZonotope.FromBox(new Interval(1, Math.PI - 1)));
            estimator.Propagate(new SineModel());
            return judge.Support(estimator.Set, 1);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void StepsAllocateNothingAndKeepTheBudget(EstimationMethod method)
    {
        var model = new TangledModel();
        var estimator = SetEstimator.Create(method, 3, 2, 2, new MethodBudget { Generators = 12, Constraints = 8 });
        var noise = ConstrainedZonotope.FromBox(Interval.Symmetric(0.03), Interval.Symmetric(0.03));
        var allowed = ConstrainedZonotope.FromBox(new Interval(3.1, 3.5), new Interval(-1, 1));
        var start = ConstrainedZonotope.FromBox(Interval.Symmetric(0.3), Interval.Symmetric(0.3), Interval.Symmetric(0.3));
        long Run()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            estimator.Reset(start);
            for (int step = 0; step < 20; step++)
            {
                estimator.Propagate(model, noise);
                estimator.Update(model, allowed);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The runs are identical. Early ones may pay for the runtime's cache of generic methods, which all threads share.
        Assert.Contains(Enumerable.Range(0, 5), _ => Run() == 0);
        Assert.InRange(estimator.Set.ConstraintCount, 1, method == EstimationMethod.Comb ? 5 * (8 + 3) : 8);
    }

    private KnownSet Shrunk(KnownSet known, double factor)
    {
        int n = known.Set.Dimension;
        ConstrainedZonotope set = Roomy(n);
        judge.Map([.. Enumerable.Range(0, n * n).Select(entry => entry % (n + 1) == 0 ? factor : 0)], known.Set, set);
        return new(set, [.. known.Corners.Select(corner => corner.Select(value => value * factor).ToArray())]);
    }
}
