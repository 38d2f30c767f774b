% The mixture bound, as a program for `wkr check --program octave --no-history --quiet intervals.m`.
% It reads one call on each line of its input, and answers on one line of its output.
1;

function K = kernel(a, b, model)
  squares = zeros(size(a, 1), size(b, 1));
  for input = 1:size(a, 2)
    squares = squares + (a(:, input) - b(:, input)').^2;
  end
  K = model.sd^2 * exp(-squares / (2 * model.lengthscale^2));
end

function [lower, upper] = mixture(x, y, at, model)
  factor = chol(kernel(x, x, model) + model.lambda * eye(numel(y)), 'lower');
  v = factor \ kernel(x, at, model);
  mu = v' * (factor \ y);
  sd_gp = sqrt(max(model.sd^2 - sum(v.^2, 1)', 0));
  log_det = 2 * sum(log(diag(factor) / sqrt(model.lambda)));
  beta = sqrt(model.B^2 + model.R^2 / model.lambda * (log_det - 2 * log(model.delta)));
  lower = mu - beta * sd_gp;
  upper = mu + beta * sd_gp;
end

% Octave's fgetl waits for more input after a line's end, and `input` does not.
while true
  try
    line = input('', 's');
  catch
    break;
  end
  call = jsondecode(line);
  [lower, upper] = mixture(call.x, call.y, call.at, call.model);
  % jsonencode would round small numbers to 0.
  list = @(values) strjoin(arrayfun(@(v) sprintf('%.17g', v), values', 'UniformOutput', false), ',');
  printf('{"lower": [%s], "upper": [%s]}\n', list(lower), list(upper));
  fflush(stdout);
end
