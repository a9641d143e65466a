using System.Reflection;
using System.Reflection.Emit;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.WebJobs;
using Microsoft.Azure.WebJobs.Extensions.DurableTask;

namespace TofCloud.Worker.Tests.Hosting;

/// <summary>
/// The host's extensions bind to methods with attributes. Like the real host, this generates one for each of
/// the worker's functions from its bindings, with a body that passes the bound values on.
/// </summary>
internal sealed class FunctionStubs : ITypeLocator
{
    private readonly Type stubs;

    /// <param name="invoke">Takes a function's name and a value for each of its inputs.</param>
    public FunctionStubs(IEnumerable<AppFunction> functions, Func<string, object[], Task<object>> invoke)
    {
        TypeBuilder type = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName("Host"), AssemblyBuilderAccess.Run)
            .DefineDynamicModule("Host")
            .DefineType("Host.Functions", TypeAttributes.Public);
        FieldBuilder target = type.DefineField(nameof(invoke), invoke.GetType(), FieldAttributes.Public | FieldAttributes.Static);
        foreach (AppFunction function in functions)
        {
            Define(type, function, target);
        }

        stubs = type.CreateType();
        stubs.GetField(target.Name).SetValue(null, invoke);
    }

    public IReadOnlyList<Type> GetTypes() => [stubs];

    private static void Define(TypeBuilder type, AppFunction function, FieldInfo target)
    {
        (Type Type, CustomAttributeBuilder Attribute)[] parameters = Array.ConvertAll(function.Inputs, ParameterOf);
        MethodBuilder method = type.DefineMethod(
            function.Name,
            MethodAttributes.Public | MethodAttributes.Static,
            function.Kind is "orchestrationTrigger" or "activityTrigger" ? typeof(Task<object>) : typeof(Task),
            Array.ConvertAll(parameters, parameter => parameter.Type));
        if (function.Kind is "httpTrigger" or "timerTrigger")
        {
            method.SetCustomAttribute(AttributeOf<NoAutomaticTriggerAttribute>([]));
        }

        // return invoke(name, [.. arguments]);
        ILGenerator body = method.GetILGenerator();
        body.Emit(OpCodes.Ldsfld, target);
        body.Emit(OpCodes.Ldstr, function.Name);
        body.Emit(OpCodes.Ldc_I4, parameters.Length);
        body.Emit(OpCodes.Newarr, typeof(object));
        for (short index = 0; index < parameters.Length; index++)
        {
            string name = (string)function.Inputs[index]["name"];
            ParameterBuilder parameter = method.DefineParameter(index + 1, ParameterAttributes.None, name);
            if (parameters[index].Attribute is { } attribute)
            {
                parameter.SetCustomAttribute(attribute);
            }

            body.Emit(OpCodes.Dup);
            body.Emit(OpCodes.Ldc_I4, (int)index);
            body.Emit(OpCodes.Ldarg, index);
            body.Emit(OpCodes.Stelem_Ref);
        }

        body.Emit(OpCodes.Callvirt, target.FieldType.GetMethod("Invoke"));
        body.Emit(OpCodes.Ret);
    }

    private static (Type, CustomAttributeBuilder) ParameterOf(JsonNode binding)
    {
        string Text(string name) => (string)binding[name];
        Type bound = binding["properties"]?["supportsDeferredBinding"] is null ? typeof(string) : typeof(ParameterBindingData);
        (string, object) connection = ("Connection", Text("connection"));
        return Text("type") switch
        {
            "httpTrigger" => (typeof(HttpContext), null),
            "timerTrigger" => (typeof(JsonObject), null),
            "orchestrationTrigger" => (bound, AttributeOf<OrchestrationTriggerAttribute>([])),
            "activityTrigger" => (bound, AttributeOf<ActivityTriggerAttribute>([])),
            "durableClient" => (bound, AttributeOf<DurableClientAttribute>([])),
            "queueTrigger" => (bound, AttributeOf<QueueTriggerAttribute>([Text("queueName")], connection)),
            "blobTrigger" => (bound, AttributeOf<BlobTriggerAttribute>(
                [Text("path")], connection, ("Source", Enum.Parse<BlobTriggerSource>(Text("source"))))),
            string other => throw new NotSupportedException($"The stand-in host has no binding '{other}' yet."),
        };
    }

    private static CustomAttributeBuilder AttributeOf<T>(object[] arguments, params (string Name, object Value)[] properties) => new(
        typeof(T).GetConstructor(Type.GetTypeArray(arguments)),
        arguments,
        Array.ConvertAll(properties, property => typeof(T).GetProperty(property.Name)),
        Array.ConvertAll(properties, property => property.Value));
}
