// All tests of the dashboard, in one browser. Each of these files also runs by itself.
import "./orders.mjs";
import "./setting_up.mjs";
import "./results.mjs";
import "./comparing.mjs";
import "./connection.mjs";
import "./access.mjs";
