import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.GeneralApi;
import org.openapitools.client.api.JobsApi;
import org.openapitools.client.api.PlanApi;
import org.openapitools.client.model.*;

/** Calls the service through the client that OpenAPI Generator made. Usage: java Call URL KEY */
public class Call {
  static final ObjectMapper JSON = ApiClient.createDefaultObjectMapper();

  public static void main(String[] arguments) throws Exception {
    ApiClient client = client(arguments[0], arguments[1]);
    GeneralApi general = new GeneralApi(client);
    Map<String, Object> report = new HashMap<>();

    General item = new General()
        .demand(new Demand().rate(40.0))
        .lifetime(new Lifetime().type(Lifetime.TypeEnum.WEIBULL).scale(20.0).shape(2.0))
        .orderingCost(50.0)
        .unitCost(2.0)
        .holdingCost(0.01)
        .orderMultiple(12.0);
    Solution solution = general.solveGeneral(item, null, null);
    report.put("solve", List.of(quantity(solution), solution.getObjective().getValue()));

    GeneralBatch catalogue = new GeneralBatch()
        .defaults(new GeneralFields().orderingCost(50.0).holdingCost(4.0))
        .addItemsItem(new GeneralItem().id("007").demand(new DemandFields().rate(100.0)))
        .addItemsItem(new GeneralItem().id("Crème").demand(new DemandFields().rate(-1.0)));
    List<ItemResult> results =
        general.batchGeneral(catalogue, null, null, null, null, null, null, null, null, null, null).getResults();
    ItemResult solved = results.get(0), failed = results.get(1);
    String blamed = failed.getError().getErrors().get(0).getField();
    report.put("batch", List.of(solved.getId(), quantity(solved.getSolution()), failed.getId(), blamed));

    Variation scale = new Variation().parameter("lifetime.scale").values(List.of(10.0, 30.0));
    SensitivityAnswer study =
        general.sensitivityGeneral(new GeneralSensitivity().base(item).addVaryItem(scale), null);
    report.put("sensitivity",
        study.getScenarios().stream().map(one -> one.getSolution().getObjective().getValue()).toList());

    JobsApi jobs = new JobsApi(client);
    JobResult stored = jobs.getJobResult(finishedJob(jobs, "general", catalogue), null, null, null, null);
    report.put("job", quantity(stored.getResults().get(0).getSolution()));

    reportPlans(new PlanApi(client), jobs, report);
    reportBacktest(new PlanApi(client), report);

    Problem problem = refusal(general, item.holdingCost(-1.0));
    report.put("error", List.of(problem.getStatus(), problem.getCode(), problem.getErrors().get(0).getField()));
    report.put("wrong key", refusal(new GeneralApi(client(arguments[0], "wrong")), item).getCode());

    System.out.write(JSON.writeValueAsBytes(report));
    System.out.flush();
  }

  static ApiClient client(String url, String key) {
    ApiClient client = new ApiClient();
    client.updateBaseUri(url);
    return client.setRequestInterceptor(request -> request.header("X-API-Key", key));
  }

  static void reportPlans(PlanApi api, JobsApi jobs, Map<String, Object> report) throws Exception {
    Plan item = new Plan()
        .today("2027-03-01")
        .demand(new PlanDemand().rate(40.0).sd(12.0))
        .addLotsItem(new StockLot().quantity(200.0).expiryDate("2027-03-03"))
        .shelfLife(7.0)
        .leadTime(2.0)
        .deliveryDays(List.of(Plan.DeliveryDaysEnum.MON, Plan.DeliveryDaysEnum.WED, Plan.DeliveryDaysEnum.FRI))
        .unitCost(2.0)
        .price(3.5);
    PlanAnswer plan = api.solvePlan(item, null, null);
    String arrival = plan.getOrders().get(0).getArrivalDate().toString();
    report.put("plan",
        List.of(plan.getOrderToday(), arrival, plan.getAtRisk().get(0).getQuantity(), plan.getDays().size()));

    PlanBatch shop = new PlanBatch()
        .defaults(JSON.convertValue(item, PlanFields.class))
        .addItemsItem(new PlanItem().id("A").shelfLife(4.0))
        .addLotsItem(new LotsTableRow().id("A").quantity(200.0).expiryDate("2027-03-03"));
    PlanBatchAnswer direct =
        api.batchPlan(shop, null, null, null, null, null, null, null, null, null, null, null, null, null);
    PlanJobResult stored = api.getJobResultPlan(finishedJob(jobs, "plan", shop), null, null, null, null);
    report.put("plan batch and job", List.of(
        direct.getResults().get(0).getSolution().getOrderToday(),
        stored.getResults().get(0).getSolution().getOrderToday()));

    Variation shorter = new Variation().parameter("shelf_life").values(List.of(4.0));
    PlanSensitivityAnswer study =
        api.sensitivityPlan(new PlanSensitivity().base(item).addVaryItem(shorter), null, null, null);
    report.put("plan sensitivity", study.getScenarios().get(0).getSolution().getCosts().getTotal());
  }

  static void reportBacktest(PlanApi api, Map<String, Object> report) throws Exception {
    BacktestItem item = new BacktestItem().shelfLife(2.0).leadTime(1.0).unitCost(2.0).price(3.5);
    for (int day = 1; day <= 21; day++) {
      item.addSalesItem(new SalesRow().date(String.format("2027-02-%02d", day)).quantity(20.0 + day % 7));
    }
    BacktestBatch past = new BacktestBatch().addItemsItem(item).from("2027-02-18");
    BacktestBatchAnswer answer =
        api.backtestPlan(past, null, null, null, null, null, null, null, null, null, null, null, null, null);
    report.put("backtest", List.of(
        answer.getResults().get(0).getSolution().getFrom().toString(),
        answer.getTotals().getPolicies().getFreshlot().getTotalCost()));
  }

  static String finishedJob(JobsApi jobs, String model, Object batch) throws Exception {
    Map<String, Object> body = JSON.convertValue(batch, new TypeReference<>() {});
    Job job = jobs.submitJob(
        model, "batch", body, null, null, null, null, null, null, null, null, null, null, null, null, null, null);
    while (job.getStatus() == Job.StatusEnum.QUEUED || job.getStatus() == Job.StatusEnum.RUNNING) {
      Thread.sleep(50);
      job = jobs.getJob(job.getId());
    }
    return job.getId();
  }

  static Problem refusal(GeneralApi general, General item) throws Exception {
    try {
      throw new AssertionError("Not refused: " + general.solveGeneral(item, null, null));
    } catch (ApiException refused) {
      return JSON.readValue(refused.getResponseBody(), Problem.class);
    }
  }

  static double quantity(Solution solution) {
    return solution.getPolicy().getOrderQuantity();
  }
}
