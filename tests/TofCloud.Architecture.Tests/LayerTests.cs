using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace TofCloud.Architecture.Tests;

public class LayerTests
{
    private const int LongestLine = 140;

    [Fact]
    public void No_folder_depends_on_one_that_depends_on_it() => Faults.AssertNone(CyclesIn(SourceTree.Product));

    [Theory]
    [InlineData("class C { A field; }")]
    [InlineData("class C { int Size => A.Size; }")]
    [InlineData("class C { int Size => \"text\".Twice(); }")]
    [InlineData("class C { void Run() => Unknown.Call(_ => new A()); }")]
    public void A_cycle_is_found_whether_a_type_a_constant_or_an_extension_closes_it(string closing)
    {
        (string, string)[] chain =
        [
            ("top/A.cs", "class A { public const int Size = 1; B next; } static class X { public static int Twice(this string s) => 2; }"),
            ("middle/B.cs", "class B { C next; }"),
        ];

        Assert.Empty(CyclesIn(new SourceTree([.. chain, ("bottom/C.cs", "class C { int A => 1; int Size => A; }")])));
        Assert.Equal(3, CyclesIn(new SourceTree([.. chain, ("bottom/C.cs", closing)])).Count());
    }

    [Fact]
    public void No_type_name_is_used_twice() => Faults.AssertNone(SourceTree.Product.Types
        .GroupBy(type => type.Name, type => type.Declaration)
        .Where(same => same.Count() > 1 && !same.All(part => part.Modifiers.Any(SyntaxKind.PartialKeyword)))
        .Select(same => $"{same.Key}: {string.Join(", ", same.Select(type => type.SyntaxTree.FilePath))}"));

    [Fact]
    public void No_line_is_too_long() => Faults.AssertNone(
        from file in SourceTree.Read("core", "functions", "cli", "tests", "bench")
        from line in file.Text.Split('\n').Index()
        where line.Item.Length > LongestLine
        select $"{file.Path}:{line.Index + 1} has {line.Item.Length} characters; name a step to bring it to {LongestLine}");

    private static IEnumerable<string> CyclesIn(SourceTree tree)
    {
        IGrouping<(string From, string To), Use>[] edges =
            [.. tree.Uses.GroupBy(use => (From: SourceTree.FolderOf(use.From), To: SourceTree.FolderOf(use.To)))];
        ILookup<string, string> needs = edges.ToLookup(edge => edge.Key.From, edge => edge.Key.To);
        return
            from edge in edges
            where edge.Key.From != edge.Key.To && Graph.Reach(needs, edge.Key.To).Contains(edge.Key.From)
            let reasons = edge.Select(use => $"{Path.GetFileName(use.From)} uses {use.Name}")
            select $"{edge.Key.From} -> {edge.Key.To}: {string.Join(", ", reasons)}";
    }
}
