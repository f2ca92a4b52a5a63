namespace SetEst.Hil.Scenarios;

/// <summary>A bad argument, scenario or log, in words for the user.</summary>
internal sealed class RigException(string message) : Exception(message);
