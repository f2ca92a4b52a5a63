using System.CommandLine;

return new RootCommand("Tells a wheeled robot where it certainly is.").Parse(args).Invoke();
