using SetEst.Benchmarks;

foreach (string name in args[1..])
{
    Workload workload = Workload.Load(Directory.Exists("../logs/" + name) ? "../logs/" + name : "../shared/logs/" + name);
    if (args[0] == "glpk")
    {
        var programs = new BoxPrograms(workload);
        Console.WriteLine($"{name} m={programs.MedianConstraints} ours {programs.Ours():F2} glpk {programs.Glpk(false):F1} normal {programs.Glpk(true):F1}");
    }

    var work = new Sample(workload.Time(workload.Odometry.Length < 200 ? 100 : int.Parse(Environment.GetEnvironmentVariable("RUNS") ?? "3", null)).Work);
    Sample areas = workload.Areas();
    Console.WriteLine($"{name,-16} median {work.Median:F1} p99 {work.At(0.99):F0} p99.9 {work.At(0.999):F0} max {work.Maximum:F0}  area {areas.Median:G5} p95 {areas.At(0.95):G5}");
}
