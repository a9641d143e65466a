using System.Reflection;
using Microsoft.Azure.Functions.Worker;
using Microsoft.Azure.Functions.Worker.Extensions.Abstractions;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.DependencyInjection;
using TofCloud.Functions.Common;

namespace TofCloud.Cli.Service.Hosting;

/// <summary>One method of the deployed function classes, found by the attributes that Azure reads too.</summary>
internal sealed class HostedFunction
{
    private readonly MethodInfo entryPoint;
    private readonly ParameterInfo[] parameters;
    private readonly ParameterInfo triggered;

    private HostedFunction(string name, MethodInfo method)
    {
        (Name, entryPoint, parameters) = (name, method, method.GetParameters());
        triggered = parameters.Single(parameter => parameter.IsDefined(typeof(TriggerBindingAttribute)));
        Trigger = triggered.GetCustomAttribute<TriggerBindingAttribute>()!;
    }

    public static IReadOnlyList<HostedFunction> All { get; } =
    [
        .. from type in typeof(ServiceOptions).Assembly.GetTypes()
           from method in type.GetMethods()
           let function = method.GetCustomAttribute<FunctionAttribute>()
           where function is not null
           select new HostedFunction(function.Name, method),
    ];

    public string Name { get; }

    public TriggerBindingAttribute Trigger { get; }

    public Type InputType => triggered.ParameterType;

    /// <summary>An orchestration's trigger is its context, and its input is the other parameter.</summary>
    public ParameterInfo OrchestrationInput => parameters.Single(parameter => parameter != triggered);

    public static IEnumerable<HostedFunction> With<TTrigger>() => All.Where(function => function.Trigger is TTrigger);

    /// <param name="namedValues">Route values or an orchestration's input, by the name of their parameter.</param>
    public async Task<object?> InvokeAsync(
        IServiceProvider services, object? input, IReadOnlyDictionary<string, object?>? namedValues, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(HostLimits.FunctionTimeout);
        object?[] arguments = Array.ConvertAll(parameters, parameter =>
            parameter == triggered ? input
            : parameter.ParameterType == typeof(CancellationToken) ? limit.Token
            : parameter.IsDefined(typeof(DurableClientAttribute)) ? services.GetRequiredService<DurableTaskClient>()
            : namedValues is not null ? namedValues.GetValueOrDefault(parameter.Name!)
            : throw new NotSupportedException($"The local host cannot bind '{parameter.Name}' of {Name}."));
        object? target = entryPoint.IsStatic ? null : ActivatorUtilities.CreateInstance(services, entryPoint.DeclaringType!);

        var call = (Task)entryPoint.Invoke(target, BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null)!;
        try
        {
            await call;
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            // As the deployed worker does.
            throw new AggregateException(failure);
        }

        return entryPoint.ReturnType.GetProperty(nameof(Task<>.Result))?.GetValue(call);
    }
}
