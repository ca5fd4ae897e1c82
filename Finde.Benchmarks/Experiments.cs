namespace Finde.Benchmarks;

/// <summary>The systems of <see cref="ExperimentsBenchmark"/>.</summary>
internal static class Experiments
{
    private const string Plane = "x=-1..1 v=-1..1";
    private const string TwoMasses = "x1=-1..1 x2=-1..1 v1=-1..1 v2=-1..1";
    private const string Tanks = "a=1..3 b=1..3 c=1..3";

    /// <summary>The method was developed on these.</summary>
    public static Experiment[] Tuned { get; } =
    [
        new("spring", Plane, "v; -k*x/m", 0.1) { Parameters = "k=0.5..3 m=0.5..2", Laws = 1 },
        new("spring, five series", Plane, "v; -k*x/m", 0.1)
        {
            Parameters = "k=0.5..3 m=0.5..2",
            Laws = 1,
            Series = 5,
        },
        new("spring, one start", "x=1 v=0", "v; -w^2*x", 0.1)
        {
            Parameters = "w=0.7..2",
            Laws = 1,
            Series = 12,
        },
        new("spring, two frequencies and a label", Plane, "v; -w^2*x", 0.1)
        {
            Parameters = "w=1,1.7 batch=1,2,3,4,5,6,7",
            Laws = 1,
        },
        new("pendulum", "a=-2..2 w=-1..1", "w; -g*sin(a)/L", 0.03)
        {
            Parameters = "L=0.4..1.6 g=3..12 m=1..2",
            Laws = 1,
        },
        new("predator and prey", "x=0.5..2 y=0.5..2", "x*(a - b*y); y*(d*x - c)", 0.08)
        {
            Parameters = "a=0.7..1.5 b=0.7..1.5 c=0.7..1.5 d=0.7..1.5",
            Laws = 1,
        },
        new("Duffing", Plane, "v; -alpha*x - beta*x^3", 0.1) { Parameters = "alpha=0.5..1.5 beta=0.2..2", Laws = 1 },
        new("epidemic", "S=0.7..0.99 I=0.01..0.1 R=0..0.2", "-beta*S*I; beta*S*I - gamma*I; gamma*I", 0.2)
        {
            Parameters = "beta=0.3..0.6 gamma=0.2..0.3",
            Laws = 2,
            Rows = 150,
        },
        new("rigid body", "p=-1..1 q=-1..1 r=-1..1", "(B - C)*q*r/A; (C - A)*p*r/B; (A - B)*p*q/C", 0.2)
        {
            Parameters = "A=1..1.5 B=2..2.5 C=3..3.5",
            Laws = 2,
        },
        new("two free masses", TwoMasses, "v1; v2; k*(x2 - x1)/m1; k*(x1 - x2)/m2", 0.1)
        {
            Parameters = "m1=0.5..2 m2=0.5..2 k=0.5..2",
            Laws = 2,
        },
        new(
            "orbit",
            "x=0.8..1.2 y=0 u=-0.2..0.2 v=0.9..1.1",
            "u; v; -GM*x/(x^2 + y^2)^1.5; -GM*y/(x^2 + y^2)^1.5",
            0.06
        )
        {
            Parameters = "GM=0.9..1.5",
            Laws = 3,
        },
        new("charge in a field", "x=-1..1 y=-1..1 u=-1..1 v=-1..1", "u; v; q*B*v/m; -q*B*u/m", 0.1)
        {
            Parameters = "q=0.5..1.5 B=0.8..2 m=0.7..1.5",
            Laws = 3,
        },
        new("Morse bond", "x=-0.3..0.6 v=-0.5..0.5", "v; -2*D*a*(exp(-a*x) - exp(-2*a*x))", 0.08)
        {
            Parameters = "D=1..2 a=0.7..1.4",
            Laws = 1,
        },
        new("damped spring", Plane, "v; -(k*x + c*v)/m", 0.1)
        {
            Parameters = "k=0.5..3 m=0.5..2 c=0.05..0.4",
            BalanceRate = "v^2",
        },
        new("spring, damped or not", Plane, "v; -x - c*v", 0.1) { Parameters = "c=0,0.2", BalanceRate = "c*v^2" },
        new("damped pendulum, one run", "a=2.5 w=0", "w; -9.81*sin(a) - 0.3*w", 0.02)
        {
            Series = 1,
            Rows = 800,
            BalanceRate = "w^2",
        },
        new("air drag", Plane, "v; -2*x - 0.3*v*abs(v)", 0.08) { BalanceRate = "abs(v)^3" },
        new(
            "damped orbit",
            "x=-1..1 y=-1..1 u=-1..1 v=-1..1",
            "u; v; -x*(1 + x^2 + y^2) - c*u; -y*(1 + x^2 + y^2) - c*v",
            0.08
        )
        {
            Parameters = "c=0.05..0.3",
            BalanceRate = "u^2 + v^2",
        },
        new("driven damped spring", Plane, "v; F - 2*x - 0.25*v", 0.08)
        {
            Inputs = "F=-1..1",
            BalanceRate = "F*v - 0.25*v^2",
        },
        new("shaken spring", Plane, "v; F - 2*x - 0.25*v", 0.08)
        {
            Inputs = "F=-3..3",
            Drive = Drive.White,
            BalanceRate = "F*v - 0.25*v^2",
        },
        new("RLC circuit", "q=-1..1 i=-1..1", "i; (V - R*i - q/C)/L", 0.08)
        {
            Parameters = "R=0.1..0.6 L=0.5..2 C=0.5..2",
            Inputs = "V=-1..1",
            Drive = Drive.Stepped,
            BalanceRate = "V*i - R*i^2",
        },
        new("heated tank", "T=20..40", "(P - 8*(T - Ta))/400", 2)
        {
            Inputs = "P=0..400 Ta=10..25",
            Drive = Drive.Stepped,
            BalanceRate = "P - 8*(T - Ta)",
        },
        new("leaking tanks", Tanks, "F + 0.5*(b - a); 0.5*(a - b) + 0.3*(c - b); 0.3*(b - c) - 0.2*c", 0.08)
        {
            Inputs = "F=0..1",
            Drive = Drive.Sampled,
            BalanceRate = "F - 0.2*c",
        },
        new("chemostat", "S=0.5..4 X=0.3..2", "D*(5 - S) - 2*X*S/(1 + S); X*S/(1 + S) - D*X", 0.08)
        {
            Inputs = "D=0.1..0.7",
            BalanceRate = "D*(5 - S - 2*X)",
        },
        new(
            "fed enzyme",
            "S=0.5..2 E=0.5..1.5 C=0..0.5 P=0..1",
            "F - 2*S*E + C; 2.5*C - 2*S*E; 2*S*E - 2.5*C; 1.5*C - 0.4*P",
            0.05
        )
        {
            Inputs = "F=0..1",
            Laws = 1,
            BalanceRate = "F - 0.4*P",
        },
        new("van der Pol", "x=-2..2 v=-2..2", "v; mu*(1 - x^2)*v - x", 0.08) { Parameters = "mu=0.3..2" },
        new("Lorenz", "x=-10..10 y=-10..10 z=10..30", "10*(y - x); x*(rho - z) - y; x*y - 8/3*z", 0.01)
        {
            Parameters = "rho=20..35",
        },
        new("driven neuron", "v=-2..2 w=-0.5..1.5", "v - v^3/3 - w + I; 0.08*(v + 0.7 - 0.8*w)", 0.2)
        {
            Inputs = "I=0..1",
        },
        new("competition", "x=0.1..1.5 y=0.1..1.5", "x*(1 - x - a*y); r*y*(1 - y - 0.6*x)", 0.03)
        {
            Parameters = "a=0.3..0.8 r=0.5..1.5",
        },
    ];

    /// <summary>These were first run when the method was finished.</summary>
    public static Experiment[] Aside { get; } =
    [
        new("LC circuit", "q=-1..1 i=-1..1", "i; -q/(L*C)", 0.1)
        {
            Parameters = "L=0.5,1,2 C=0.4,0.8,1.2,2",
            Laws = 1,
            Series = 12,
        },
        new(
            "Henon-Heiles",
            "x=-0.25..0.25 y=-0.25..0.25 u=-0.25..0.25 v=-0.25..0.25",
            "u; v; -x - 2*lambda*x*y; -y - lambda*(x^2 - y^2)",
            0.15
        )
        {
            Parameters = "lambda=0.4..1.1",
            Laws = 1,
        },
        new("two masses between walls", TwoMasses, "v1; v2; (k2*(x2 - x1) - k1*x1)/m1; (k2*(x1 - x2) - k1*x2)/m2", 0.1)
        {
            Parameters = "m1=0.5..2 m2=0.5..2 k1=0.5..2 k2=0.5..2",
            Laws = 1,
        },
        new("bead on a turning hoop", "a=-2..2 w=-1..1", "w; sin(a)*(W^2*cos(a) - 9.81/R)", 0.03)
        {
            Parameters = "W=1..4 R=0.5..1.5",
            Laws = 1,
        },
        new("two compartments", "a=0.5..3 b=0.5..3", "k*(b - a)/V1; k*(a - b)/V2", 0.02)
        {
            Parameters = "V1=1..3 V2=1..3 k=0.5..1.5",
            Laws = 1,
        },
        new("hanging spring", Plane, "v; -k*x/m - 9.81", 0.03)
        {
            Parameters = "k=10..30 m=0.5..2 run=0..100",
            Laws = 1,
            Series = 8,
        },
        new("motor and pendulum", "a=-2..2 w=-1..1", "w; T - 4*sin(a) - b*w", 0.05)
        {
            Parameters = "b=0.1..0.5",
            Inputs = "T=-1.5..1.5",
            Drive = Drive.Sampled,
            BalanceRate = "T*w - b*w^2",
        },
        new("driven Duffing", Plane, "v; F + x - x^3 - 0.2*v", 0.08)
        {
            Inputs = "F=-0.6..0.6",
            Series = 4,
            Rows = 1000,
            BalanceRate = "F*v - 0.2*v^2",
        },
        new("two pushed masses", TwoMasses, "v1; v2; F - x1 + 1.5*(x2 - x1); (G + 1.5*(x1 - x2) - 0.3*v2)/2", 0.1)
        {
            Inputs = "F=-1..1 G=-1..1",
            Drive = Drive.Stepped,
            BalanceRate = "F*v1 + G*v2 - 0.3*v2^2",
        },
        new("DC motor", "i=-1..1 w=-1..1", "(V - 0.4*i - 0.8*w)/0.5; (0.8*i - 0.1*w)/1.5", 0.05)
        {
            Inputs = "V=-2..2",
            Drive = Drive.White,
            BalanceRate = "V*i - 0.4*i^2 - 0.1*w^2",
        },
        new("draining tanks", "a=1..3 b=1..3", "F - 0.6*sqrt(a); 0.6*sqrt(a) - 0.5*sqrt(b)", 0.1)
        {
            Inputs = "F=0.3..1.3",
            BalanceRate = "F - 0.5*sqrt(b)",
        },
        new("Brusselator", "x=0.5..3 y=0.5..3", "1 - (B + 1)*x + x^2*y; B*x - x^2*y", 0.05) { Parameters = "B=1.5..3" },
        new("driven Rossler", "x=-5..5 y=-5..5 z=0..1", "F - y - z; x + 0.2*y; 0.2 + z*(x - c)", 0.08)
        {
            Parameters = "c=3..5.7",
            Inputs = "F=-1..1",
        },
    ];
}
