using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace TofCloud.Architecture.Tests;

/// <summary>One file names a type or an extension method that another file declares.</summary>
internal sealed record Use(string From, string To, string Name);

/// <summary>Source files as the compiler sees them. Paths start at the repository's root and have forward slashes.</summary>
internal sealed class SourceTree
{
    private const string ImplicitUsings =
        "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;"
        + "global using System.Threading; global using System.Threading.Tasks;";

    private readonly SyntaxTree[] files;
    private readonly Lazy<Use[]> uses;

    public SourceTree(params (string Path, string Text)[] sources)
    {
        files = [.. sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, path: source.Path))];
        uses = new(FindUses);
    }

    public static SourceTree Product { get; } = new([.. Read("core", "functions", "cli")]);

    public IReadOnlyList<Use> Uses => uses.Value;

    /// <summary>Every declared type, nested ones too.</summary>
    public IEnumerable<(string Name, MemberDeclarationSyntax Declaration)> Types =>
        from file in files
        from node in file.GetRoot().DescendantNodes(node => node is not BaseMethodDeclarationSyntax).OfType<MemberDeclarationSyntax>()
        let name = (node as BaseTypeDeclarationSyntax)?.Identifier.Text ?? (node as DelegateDeclarationSyntax)?.Identifier.Text
        where name is not null
        select (name, node);

    public static IEnumerable<(string Path, string Text)> Read(params string[] folders) =>
        from folder in folders
        from file in Directory.EnumerateFiles(Repository.PathOf(folder), "*.cs", SearchOption.AllDirectories)
        let path = Path.GetRelativePath(Repository.PathOf("."), file).Replace('\\', '/')
        where !path.Contains("/obj/") && !path.Contains("/bin/")
        select (path, File.ReadAllText(file));

    public static string FolderOf(string path) => path[..path.LastIndexOf('/')];

    // Only names count. A type that is used without its name comes from one that is named, and so closes no new cycle.
    private Use[] FindUses()
    {
        MetadataReference[] framework =
        [
            .. Directory.EnumerateFiles(Path.GetDirectoryName(typeof(object).Assembly.Location), "System.*.dll")
                .Where(path => !path.Contains("Native"))
                .Select(path => MetadataReference.CreateFromFile(path)),
        ];
        var compilation = CSharpCompilation.Create("Product", [.. files, CSharpSyntaxTree.ParseText(ImplicitUsings)], framework);
        HashSet<string> names = [.. Types.SelectMany(type => new[] { type.Name, type.Name.Replace("Attribute", "") }), .. Extensions()];
        return [.. files.AsParallel().AsOrdered().SelectMany(file => UsesIn(compilation.GetSemanticModel(file), names))];
    }

    private IEnumerable<string> Extensions() => Types
        .SelectMany(type => type.Declaration.ChildNodes().OfType<MethodDeclarationSyntax>())
        .Where(method => method.ParameterList.Parameters is [var first, ..] && first.Modifiers.Any(SyntaxKind.ThisKeyword))
        .Select(method => method.Identifier.Text);

    private static IEnumerable<Use> UsesIn(SemanticModel model, HashSet<string> names)
    {
        string from = model.SyntaxTree.FilePath;
        return model.SyntaxTree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            .Where(name => names.Contains(name.Identifier.Text))
            .GroupBy(name => name.Identifier.Text)
            .SelectMany(mentions => mentions.SelectMany(name => HomesOf(model.GetSymbolInfo(name))).Take(1)
                .Select(home => new Use(from, home, mentions.Key)))
            .Where(use => use.To != from);
    }

    // Packages are not referenced here, so a call that involves one binds only as a candidate.
    private static IEnumerable<string> HomesOf(SymbolInfo info) =>
        (info.Symbol is null ? info.CandidateSymbols : [info.Symbol])
        .Where(symbol => symbol is INamedTypeSymbol or IMethodSymbol { IsExtensionMethod: true } or IMethodSymbol { Name: ".ctor" })
        .SelectMany(symbol => symbol.Locations)
        .Where(location => location.IsInSource)
        .Select(location => location.SourceTree.FilePath);
}
